package prestoml.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * What a table was found to hold, before anything is fitted.
 *
 * @param source how it was read
 * @param stopped the weight that stopped at each stage
 * @param uses how each column is used, in the table's order
 */
public record TableSummary(
    long rows,
    String source,
    List<String> stages,
    double[] stopped,
    Map<String, String> uses,
    List<String> warnings) {
  /** The rows, the stages and the columns, without the warnings. */
  public String text() {
    int width = uses.keySet().stream().mapToInt(String::length).max().orElse(0);
    StringJoiner columns = new StringJoiner("\n");
    uses.forEach(
        (name, use) ->
            columns.add(
                Cells.printable("  " + name + " ".repeat(width + 2 - name.length()) + use)));
    return Text.format(
        "Read %,d {row|rows} (%s).\n\n%s\n\nColumns\n%s", rows, source, stageCounts(), columns);
  }

  private TextTable stageCounts() {
    TextTable table = new TextTable("stage", "stopped here", "reached", "of all");
    for (int stage = 0; stage < stopped.length; stage++) {
      double reached = Arrays.stream(stopped, stage, stopped.length).sum();
      table.add(
          stages.get(stage),
          TextTable.count(stopped[stage]),
          TextTable.count(reached),
          TextTable.percent(reached / Arrays.stream(stopped).sum()));
    }
    return table;
  }
}
