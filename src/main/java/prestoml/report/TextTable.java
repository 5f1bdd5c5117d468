package prestoml.report;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** A table for the terminal: the first column is aligned left and the others right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  /** With a first column, and so many more. */
  public TextTable(String first, int more, IntFunction<String> others) {
    this(
        Stream.concat(Stream.of(first), IntStream.range(0, more).mapToObj(others))
            .toArray(String[]::new));
  }

  public TextTable(String... header) {
    add(header);
  }

  public void add(String first, IntFunction<String> others) {
    add(
        IntStream.range(0, rows.get(0).size())
            .mapToObj(i -> i == 0 ? first : others.apply(i - 1))
            .toArray(String[]::new));
  }

  public void add(String... cells) {
    rows.add(Stream.of(cells).map(Cells::printable).toList());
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
    return Double.isNaN(share) ? "n/a" : number(100 * share, 4) + "%";
  }

  /** The first rows, and how many more there are. */
  public String first(int count) {
    int more = rows.size() - 1 - count;
    return more <= 0 ? toString() : text(rows.subList(0, 1 + count)) + "\n  and " + more + " more";
  }

  @Override
  public String toString() {
    return text(rows);
  }

  private static String text(List<List<String>> rows) {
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
