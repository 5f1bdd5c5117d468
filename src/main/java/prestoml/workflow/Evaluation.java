package prestoml.workflow;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.data.FeatureChoice;
import prestoml.data.Table;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.Labelling;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.Profile;
import prestoml.data.profile.ScoringChecks;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;
import prestoml.transform.OutputColumns;
import prestoml.transform.RowScorer;
import prestoml.transform.WorkingColumns;

/**
 * A model's scores on a table that has its outcome. The lists have an entry for each stage after
 * the first.
 */
public record Evaluation(long rows, List<Scores.Means> means, List<Ranking> rankings) {

  /** {@code said} is where the table has its outcome, which has the model's stages. */
  public static Evaluation of(
      TableModel model, OutcomeColumns said, Table given, Consumer<String> warn) {
    ProfiledTable profiled =
        ProfiledTable.read(
            given,
            said,
            new FeatureChoice(model.columns(), List.of(), List.of(), said.roles()),
            false,
            read -> {});
    profiled.close();
    profiled.warnings().forEach(warn);
    Profile profile = profiled.profile();
    Table table = profile.table();
    OutcomeColumns outcome = profiled.outcome();
    ScoringChecks checks = model.check(table, warn);
    Labelling labelling = EncodedTable.labelling(outcome, 1, 0);
    Dataset<Row> rows = outcome.numeric(profile);
    if (outcome.kind() != OutcomeColumns.Kind.LABEL) {
      OutcomeColumns.unnested(labelling.countUnnested(rows), table).ifPresent(warn);
    }
    RowScorer scorer = RowScorer.of(checks.adapt(model.scoring()));
    Dataset<Row> scored =
        labelling
            .apply(OutputColumns.probability(WorkingColumns.PROBABILITY).addTo(rows, scorer))
            .select(WorkingColumns.PROBABILITY, WorkingColumns.LABEL, WorkingColumns.WEIGHT)
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      Scores scores = EncodedTable.scores(scored);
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
