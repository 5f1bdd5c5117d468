package prestoml.report;

import java.util.List;

/**
 * A column whose effect differs between two neighbouring boundaries, with the level or value that
 * shows it best.
 *
 * @param boundary the later of the two
 * @param size the standard deviation over the rows of the change in log-odds
 * @param example empty for a pair of columns
 * @param before the example's log-odds against the average at the earlier boundary
 */
public record Change(
    String column, int boundary, double size, String example, double before, double after) {
  private static final int SHOWN = 8;

  /** Of a list that is in order of size. */
  public static String text(List<Change> changes, List<String> stages) {
    if (changes.isEmpty()) {
      return "No column's effect is shown to change between stages.";
    }
    TextTable table = new TextTable("column", "at", "odds", "become");
    for (Change own : changes) {
      table.add(
          own.column,
          Influence.brief(own.example),
          own.odds(own.before) + Influence.brief(stages.get(own.boundary)),
          own.odds(own.after) + Influence.brief(stages.get(own.boundary + 1)));
    }
    return "The columns whose effect changes between stages\n" + table.first(SHOWN);
  }

  private String odds(double logOdds) {
    return example.isEmpty() ? "for " : Influence.times(logOdds) + " for ";
  }
}
