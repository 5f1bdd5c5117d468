package prestoml.data.plan;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.stat.descriptive.moment.Variance;
import prestoml.data.ColumnNames;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.Text;

/** Finds the column of dates that says when the rows happened. */
record OwnTime(ColumnPlan plan, FeatureStats stats) {
  /** Whether neither the user nor the journeys have said which it is. */
  boolean isGuessed() {
    return plan.choice().time(plan.profile().table()).isEmpty();
  }

  /**
   * Of several, unless their names tell, the one whose dates lie closest together. A signup or a
   * departure is some way from the row's own time, and so is spread wider.
   */
  Optional<LevelSource> among(List<LevelSource> dates) {
    Hints hints = plan.choice().hints();
    Optional<String> given = plan.choice().time(plan.profile().table());
    if (hints.time().equals(Optional.of(Hints.NO_TIME))) {
      return Optional.empty();
    }
    Optional<LevelSource> chosen =
        dates.stream()
            .filter(
                source ->
                    !stats.presentLevels(source).isEmpty()
                        && given.map(source.column()::equals).orElse(true))
            .min(Comparator.comparingInt(this::rank).thenComparingDouble(this::spread));
    if (chosen.isEmpty() && hints.timeColumn().isPresent()) {
      throw plan.noDates(hints.timeColumn().get());
    }
    return chosen;
  }

  /** For a time that other dates lie before, as they would before an outcome's. */
  Optional<String> doubt(LevelSource time) {
    return Optional.of(time.column())
        .filter(column -> isGuessed() && !ColumnNames.isOwnTime(column))
        .map(
            column ->
                Text.format(
                    "Column %s is taken for the rows' own time, so the days until then are a feature. If it is known only after the outcome, that is a leak: name the right column in %s. Naming this one silences this warning.",
                    Cells.quote(column), plan.profile().spell(OptionName.TIME)));
  }

  /** One date for all rows, such as that of an export, comes last. */
  private int rank(LevelSource source) {
    if (stats.presentLevels(source).size() < 2) {
      return 3;
    }
    return ColumnNames.isOwnTime(source.column())
        ? 0
        : ColumnNames.isLaterTime(source.column()) ? 2 : 1;
  }

  /** The variance of the days. */
  private double spread(LevelSource source) {
    List<String> dates = stats.presentLevels(source);
    Map<String, Double> weights = stats.weights(source);
    return dates.size() < 2
        ? 0
        : new Variance(false)
            .evaluate(
                dates.stream()
                    .mapToDouble(date -> (double) LocalDate.parse(date).toEpochDay())
                    .toArray(),
                dates.stream()
                    .mapToDouble(date -> weights.getOrDefault(date, stats.earlier().weight()))
                    .toArray());
  }
}
