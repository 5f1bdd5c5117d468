package prestoml.files;

import java.util.List;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** Finds the remarks under a report, such as a copyright notice. */
final class Footers {
  private static final int MOST_LINES = 10;

  private Footers() {}

  /**
   * The last lines, if each is one cell of words and a blank line parts them from the rows. A
   * notice of copyright needs none. {@code lines} are the last ones of a table that are not blank.
   */
  static List<Records.Line> of(List<Records.Line> lines, int width) {
    int from = lines.size();
    for (int i = from - 1;
        width > 2 && i > 0 && lines.size() - i <= MOST_LINES && isRemark(lines.get(i));
        i--) {
      boolean apart =
          lines.get(i).number() > lines.get(i - 1).number() + 1 && !lines.get(i - 1).spansLines();
      from = apart || lines.get(i).cells().get(0).contains("\u00a9") ? i : from;
    }
    return lines.subList(from, lines.size());
  }

  /** The same of a whole file's text. */
  static List<Records.Line> of(String text, char delimiter, int width) {
    int start = text.length();
    for (int lines = 0; lines < 3 * MOST_LINES && start > 0; lines++) {
      start = Math.max(0, text.lastIndexOf('\n', start - 1));
    }
    return of(
        Records.of(text.substring(start), Syntax.usual(delimiter))
            .filter(line -> !line.isBlank())
            .toList(),
        width);
  }

  private static boolean isRemark(Records.Line line) {
    String first = Cells.text(line.cells().get(0));
    return first.contains(" ")
        && first.chars().anyMatch(Character::isLetter)
        && line.cells().stream().skip(1).allMatch(cell -> Cells.text(cell).isEmpty());
  }

  static String remark(List<Records.Line> footers) {
    return footers.isEmpty()
        ? ""
        : Text.format(", %d {line|lines} of remarks under the rows skipped", footers.size());
  }
}
