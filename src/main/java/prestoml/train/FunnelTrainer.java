package prestoml.train;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.CensusChecks;
import prestoml.data.ColumnBatches;
import prestoml.data.FeatureChoice;
import prestoml.data.Table;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.plan.ColumnPlan;
import prestoml.data.plan.CurvedPlan;
import prestoml.data.plan.FeatureStats;
import prestoml.data.profile.Profile;
import prestoml.feature.FeatureMap;
import prestoml.feature.InteractionTerm;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.model.FunnelData;
import prestoml.parse.Cells;
import prestoml.report.TableSummary;
import prestoml.spark.exec.FitRetry;
import prestoml.spark.sql.Schemas;
import prestoml.util.Progress;
import prestoml.util.Text;

/**
 * One whole fit of a table: read it into batches, profile and survey those, encode them into
 * blocks, learn, and learn again if some columns interact.
 */
public final class FunnelTrainer {
  private final ProfiledTable profiled;
  private final boolean tried;
  private final OutcomeColumns outcome;
  private final Outcomes outcomes;
  private final FeatureStats stats;
  private final CurvedPlan plan;
  private final TableSummary reading;

  /**
   * Fits a table, which is read once. The names in {@code given} and {@code choice} are the table's
   * own. {@code listener} hears what it holds before the fit begins. A table of up to {@code
   * mostRowsTried} is also fitted without a fifth, for the report.
   */
  public static FunnelData train(
      Table table,
      OutcomeColumns given,
      FeatureChoice choice,
      long mostRowsTried,
      Consumer<TableSummary> listener,
      Progress progress) {
    return FitRetry.run(
        progress,
        witness -> {
          try (ProfiledTable profiled = ProfiledTable.read(table, given, choice, true, witness)) {
            FunnelTrainer trainer = new FunnelTrainer(profiled, given, mostRowsTried, progress);
            listener.accept(trainer.reading);
            return trainer.fit(progress);
          }
        });
  }

  /** Makes the plan. */
  private FunnelTrainer(
      ProfiledTable profiled, OutcomeColumns given, long mostRowsTried, Progress progress) {
    this.profiled = profiled;
    tried = profiled.profile().rows() <= mostRowsTried;
    ColumnBatches batches = profiled.batches();
    outcome = profiled.outcome();
    Profile profile = profiled.profile();
    Table table = profile.table();
    SparkSession session = table.data().sparkSession();
    List<String> stages = outcome.cells().stages();
    ColumnPlan columns =
        new ColumnPlan(
            profile,
            StageMetadata.applied(profiled.choice(), table, outcome),
            outcome.kind() == OutcomeColumns.Kind.COUNTS
                ? ColumnPlan.Scope.COUNTS
                : ColumnPlan.Scope.ROWS);
    outcomes = Outcomes.of(outcome, profile, batches);
    progress.report(
        Text.format("counting the levels and amounts of %,d {row|rows}", profile.rows()));
    stats =
        FeatureStats.measure(
            profiled,
            columns.numbers(),
            columns.categories(),
            CurvedPlan.levelLimit(session, columns, stages.size()));
    plan = CurvedPlan.of(columns, stats);
    reading =
        new TableSummary(
            profile.rows(),
            table.describe(),
            stages,
            stats.stopped(),
            plan.uses(),
            Stream.of(
                    profiled.warnings().stream(),
                    StageMetadata.warning(table, given).stream(),
                    plan.warnings().stream())
                .flatMap(warnings -> warnings)
                .toList());
  }

  private FunnelData fit(Progress progress) {
    List<InteractionTerm> pairs;
    try (EncodedRows rows = new EncodedRows(profiled, plan.features())) {
      Fitted alone = learn(rows, plan.features(), progress);
      pairs =
          InteractionSearch.find(
              plan.features(), alone.findings().swings(), alone.learner().diagnostics());
      if (pairs.isEmpty()) {
        return finish(alone, rows);
      }
    }
    progress.report(
        Cells.printable(
            "fitting again with columns that interact: "
                + Schemas.list(pairs.stream().map(InteractionTerm::name).toList())));
    FeatureMap paired =
        new FeatureMap(
            Stream.concat(plan.features().terms().stream(), pairs.stream()).toList(),
            plan.features().offset());
    try (EncodedRows rows = new EncodedRows(profiled, paired)) {
      return finish(learn(rows, paired, progress), rows);
    }
  }

  private Fitted learn(EncodedRows rows, FeatureMap layout, Progress progress) {
    CensusChecks.checkStages(
        rows.load(outcomes, progress),
        outcome.kind() == OutcomeColumns.Kind.LABEL
            ? "Column " + Cells.quote(outcome.columns().get(0))
            : "The outcome " + Schemas.list(outcome.columns()),
        reading.stages());
    return Fitted.of(
        layout, EmpiricalBayesEstimator.fit(rows.store(), rows.learning(stats), progress));
  }

  private FunnelData finish(Fitted fitted, EncodedRows rows) {
    String heldOut =
        rows.group()
                .map(name -> "The rows of a random fifth of the values of " + Cells.quote(name))
                .orElse("A random fifth of the table")
            + ", scored by a model fitted to the rest. The saved model was fitted to all.";
    return fitted.data(
        reading.stages(),
        fitted.learner().fit().training(reading.stages()).withWarnings(reading.warnings()),
        reading.uses(),
        tried
            ? fitted
                .learner()
                .tryHeldOut()
                .map(unseen -> Fitted.check(unseen, heldOut))
                .orElse(null)
            : null,
        Optional.empty());
  }
}
