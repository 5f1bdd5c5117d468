package prestoml.data.intake;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.StageNames;
import prestoml.data.profile.Profile;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** What becomes of the journeys whose windows have not all closed. */
public enum OpenJourneys {
  LEFT_OUT,
  /** They stay, as the reach loss allows, but some others must have closed. */
  KEPT,
  /** They stay, though there are no others. */
  ENOUGH;

  /** The table without them, if they are to be left out and there are some. */
  Optional<Table> without(Profile profile, OutcomeColumns outcome, Consumer<String> warn) {
    long open = count(profile, outcome);
    if (open == profile.rows() && this != ENOUGH) {
      throw new BadInputException(
          "Every journey is still open at the log's end, so none tells of the last stage. Give a longer log, or a shorter %s. A refresh needs the journeys that have closed since the last one: give a longer log and %s.",
          profile.spell(OptionName.WINDOW), profile.spell(OptionName.NEWLY_CLOSED));
    }
    if (open == 0 || this != LEFT_OUT) {
      return Optional.empty();
    }
    warn.accept(
        Text.format(
            "%,d {journey|journeys} whose windows are still open {is|are} left out. Only 'train' and FunnelClassifier can learn from them.",
            open));
    return Optional.of(profile.table().revised(closed(profile.table().data(), outcome)));
  }

  /** The rows that are no open journeys. */
  public static Dataset<Row> closed(Dataset<Row> rows, OutcomeColumns outcome) {
    StageNames stages = StageNames.of(outcome.order());
    UDF1<Object, Boolean> isClosed = cell -> !stages.isOpen(cell);
    return rows.filter(
        functions
            .udf(isClosed, DataTypes.BooleanType)
            .apply(Schemas.column(outcome.columns().get(0))));
  }

  static long count(Profile profile, OutcomeColumns outcome) {
    StageNames stages = StageNames.of(outcome.order());
    return profile.of(outcome.columns().get(0)).namedLevels().entrySet().stream()
        .filter(level -> stages.isOpen(level.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }
}
