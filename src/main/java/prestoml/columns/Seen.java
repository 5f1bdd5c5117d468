package prestoml.columns;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import prestoml.scoring.Encoding;
import prestoml.sheets.Sheets;

/**
 * What the paper's model saw in training beyond its encoding, against which new rows are checked.
 * Part of the saved formats.
 *
 * @param ranges the lowest and the highest value of each column of numbers
 * @param hashed null if no column is
 */
public record Seen(Map<String, double[]> ranges, LevelFilter hashed) {
  /** For a model that was saved without it. */
  public static final Seen NOTHING = new Seen(Map.of(), null);

  public Seen {
    Objects.requireNonNull(ranges);
  }

  public static Seen of(LinearPlan plan, Sheets sheets) {
    Profile profile = plan.columns().profile();
    Map<String, double[]> ranges = new LinkedHashMap<>();
    for (Encoding.Numeric number : plan.encoding().numbers()) {
      ColumnProfile.Numbers values = profile.of(number.column()).numbers(number.decimalComma());
      if (profile.of(number.column()).flagWords == 0) {
        ranges.put(number.column(), new double[] {values.min, values.max});
      }
    }
    List<String> hashed = plan.encoding().hashed();
    return new Seen(
        ranges,
        hashed.isEmpty()
            ? null
            : LevelFilter.of(
                sheets,
                hashed.stream().map(plan.encoding()::source).toList(),
                hashed.stream().mapToLong(column -> profile.of(column).distinct()).sum()));
  }
}
