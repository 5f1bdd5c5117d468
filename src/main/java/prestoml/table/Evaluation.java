package prestoml.table;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.FunnelLabeler;
import prestoml.columns.NewRows;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Profile;
import prestoml.columns.Table;
import prestoml.metrics.Scores;
import prestoml.scoring.Ranking;

/**
 * A model's scores on a table that has its outcome. The lists have an entry for each stage after
 * the first.
 */
public record Evaluation(long rows, List<Scores.Means> means, List<Ranking> rankings) {
  /** The columns that the table must have. */
  public static List<String> columns(TableModel model) {
    return Stream.concat(model.outcome().roles().keySet().stream(), model.columns().stream())
        .toList();
  }

  public static Evaluation of(TableModel model, Table table, Consumer<String> warn) {
    NewRows checks = NewRows.read(table, columns(model), model.levels(), warn);
    Profile profile = checks.profile();
    OutcomeColumns outcome = model.outcome().checked(profile);
    FunnelLabeler labeler = Labelers.of(outcome);
    Dataset<Row> rows = outcome.numeric(profile);
    if (outcome.kind() != OutcomeColumns.Kind.LABEL) {
      OutcomeColumns.unnested(labeler.countUnnestedRows(rows), table).ifPresent(warn);
    }
    Dataset<Row> scored =
        labeler
            .transform(model.score(rows, checks))
            .select(TablePipeline.PROBABILITY, TablePipeline.LABEL, TablePipeline.WEIGHT)
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      Scores scores = Funnel.scores(scored);
      int stages = model.stages().size();
      return new Evaluation(
          profile.rows(),
          scores.meansAfterFirst(stages),
          IntStream.range(1, stages).mapToObj(scores::ranking).toList());
    } finally {
      scored.unpersist();
    }
  }
}
