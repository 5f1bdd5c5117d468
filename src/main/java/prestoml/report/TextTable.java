package prestoml.report;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** A table for the terminal: the first column is aligned left and the others right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(List<String> header) {
    add(header);
  }

  public TextTable(String... header) {
    this(List.of(header));
  }

  public void add(List<String> cells) {
    rows.add(cells.stream().map(Cells::printable).toList());
  }

  public void add(String... cells) {
    add(List.of(cells));
  }

  /** A number with so many significant digits; n/a for NaN. */
  public static String number(double value, int digits) {
    return Double.isNaN(value) ? "n/a" : Text.format("%." + digits + "g", value);
  }

  /** A count of events, which weights may have made fractional. */
  public static String count(double value) {
    return Text.format(value == Math.rint(value) ? "%,.0f" : "%,.2f", value);
  }

  public static String percent(double share) {
    return number(100 * share, 4) + "%";
  }

  @Override
  public String toString() {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(i -> rows.stream().mapToInt(row -> row.get(i).length()).max().orElse(0))
            .toArray();
    StringJoiner lines = new StringJoiner("\n");
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        line.append("  ").append(i == 0 ? row.get(i) + padding : padding + row.get(i));
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines.toString();
  }

  /** The rates over all rows, of each stage after the first. */
  public static TextTable rates(
      List<String> stages, IntToDoubleFunction predicted, IntToDoubleFunction observed) {
    TextTable table = new TextTable("reached", "predicted", "observed");
    for (int k = 0; k < stages.size() - 1; k++) {
      table.add(
          stages.get(k + 1),
          percent(predicted.applyAsDouble(k)),
          percent(observed.applyAsDouble(k)));
    }
    return table;
  }
}
