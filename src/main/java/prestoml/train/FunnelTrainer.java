package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import prestoml.blocks.CensusChecks;
import prestoml.data.RowTimes;
import prestoml.data.Table;
import prestoml.data.distribution.Baselines;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.plan.ColumnPlan;
import prestoml.data.plan.Counted;
import prestoml.data.plan.CurvedPlan;
import prestoml.data.plan.FeatureStats;
import prestoml.data.plan.LevelLimit;
import prestoml.feature.Cross;
import prestoml.feature.CrossTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.bayes.HoldoutScores;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.SeenRows;
import prestoml.model.TrainingSummary;
import prestoml.report.TableSummary;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.Progress;

/**
 * One whole fit of a table: read it into batches, plan its terms, encode it into blocks, fit, and
 * fit again if some terms interact.
 *
 * @param mostRowsTried a table of up to so many rows is also fitted without a fifth, for the report
 * @param listener hears what the table holds before the fit begins
 */
public record FunnelTrainer(
    FunnelSpec spec, long mostRowsTried, Consumer<TableSummary> listener, Progress progress) {

  public FunnelData train(Table table) {
    return ProfiledTable.useWithKeys(table, spec.outcome(), spec.features(), progress, this::train);
  }

  private FunnelData train(ProfiledTable profiled) {
    Table table = profiled.table();
    long rows = profiled.profile().rows();

    ColumnPlan columns =
        new ColumnPlan(
            profiled.profile(),
            StageMetadata.applied(profiled.choice(), table, profiled.outcome()),
            ColumnPlan.Scope.of(profiled.outcome()));

    progress.report("counting the levels and amounts of %,d {row|rows}", rows);

    int limit = LevelLimit.of(table.data().sparkSession(), columns, profiled.stages().size());
    FeatureStats stats =
        FeatureStats.measure(profiled, columns, Counted.of(columns, profiled), limit);
    if (Arrays.stream(stats.stopped()).sum() == 0) {
      throw CensusChecks.noRows();
    }
    CurvedPlan plan = CurvedPlan.of(columns, stats);
    plan.requireFeatures();
    List<String> warnings = new ArrayList<>(profiled.warnings());
    StageMetadata.warning(table, spec.outcome()).ifPresent(warnings::add);
    warnings.addAll(plan.warnings());
    TableSummary summary =
        new TableSummary(
            rows, table.describe(), profiled.stages(), stats.stopped(), plan.uses(), warnings);
    listener.accept(summary);
    List<String> keys =
        Arrays.stream(table.data().schema().fields())
            .filter(Marks::isKey)
            .map(StructField::name)
            .toList();
    SeenRows none = new SeenRows(List.of(), plan.constants(), null, null, keys, Map.of(), Map.of());
    Optional<RowTimes> times =
        plan.time().flatMap(column -> RowTrace.times(profiled, column, plan.features().inputs()));
    SeenRows seen =
        RowTrace.of(profiled, plan.features(), times, none)
            .after(none, times, profiled.profile().gapShares(plan.features()))
            .with(Baselines.of(profiled, plan.features(), stats));
    HeldOutRows heldOut = HeldOutRows.of(plan.features(), stats, profiled.choice().group());
    FeatureStats weights = stats.withoutLevels();
    return DriverMemory.of(plan.features(), profiled.stages().size())
        .guard(() -> fitWithInteractions(profiled, plan.features(), weights, heldOut, summary))
        .with(seen);
  }

  private FunnelData fitWithInteractions(
      ProfiledTable profiled,
      FeatureMap features,
      FeatureStats stats,
      HeldOutRows heldOut,
      TableSummary summary) {

    List<Term> pairs;
    FeatureMap paired;
    EmpiricalBayesEstimator.Checkpoint reached;
    try (EncodedRows rows = new EncodedRows(profiled, features)) {
      EmpiricalBayesEstimator alone =
          EmpiricalBayesEstimator.begin(rows.problem(stats, heldOut, progress));
      progress.report("looking for columns that interact");
      InteractionSearch.Found found = InteractionSearch.find(features, alone.screen());
      pairs =
          Stream.concat(found.products().stream(), crossTerms(profiled, features, found.crosses()))
              .toList();
      if (pairs.isEmpty()) {
        return finish(FunnelFit.finish(alone, features), heldOut, summary);
      }
      paired =
          new FeatureMap(
              Stream.concat(features.terms().stream(), pairs.stream()).toList(), features.offset());
      reached = alone.checkpoint(paired.size());
    }
    progress.report(
        "fitting again with columns that interact: "
            + Schemas.list(pairs.stream().map(Term::name).toList()));
    try (EncodedRows rows = new EncodedRows(profiled, paired)) {
      EmpiricalBayesEstimator together =
          EmpiricalBayesEstimator.resume(rows.problem(stats, heldOut, progress), reached);
      return finish(FunnelFit.finish(together, paired), heldOut, summary);
    }
  }

  /**
   * Their levels get the room that the columns' own have left, within the limit and the driver's
   * memory.
   */
  private static Stream<Term> crossTerms(
      ProfiledTable profiled, FeatureMap features, List<Cross> crosses) {
    if (crosses.isEmpty()) {
      return Stream.empty();
    }
    int stages = profiled.stages().size();
    long room =
        Math.min(
            LevelLimit.spare(profiled.table().data().sparkSession(), features, stages),
            DriverMemory.of(features, stages).spareFeatures());
    FeatureStats stats =
        FeatureStats.measure(
            profiled,
            List.of(),
            crosses.stream().map(own -> Counted.of(own, profiled)).toList(),
            source -> source,
            (int) Math.max(0, room));
    return crosses.stream()
        .<Term>map(own -> new CrossTerm(own, stats.levels(own)))
        .filter(term -> term.size() > 0);
  }

  private FunnelData finish(FunnelFit fit, HeldOutRows heldOut, TableSummary summary) {
    String which =
        heldOut.describe()
            + ", scored by a model fitted to the rest. The saved model was fitted to all.";
    HoldoutScores scores = new HoldoutScores(fit.diagnostics().problem(), which);
    boolean wanted = summary.rows() <= mostRowsTried;
    Optional<String> skipped =
        DriverMemory.of(fit.features(), summary.stages().size())
            .withoutHoldout()
            .filter(unused -> wanted);
    HoldoutSummary holdout =
        wanted && skipped.isEmpty() ? scores.ofRefit(fit.result()).orElse(null) : null;
    TrainingSummary training =
        fit.result()
            .fit()
            .training(summary.stages())
            .withWarnings(Stream.concat(summary.warnings().stream(), skipped.stream()).toList());
    return fit.data(summary, training, holdout, Optional.empty());
  }
}
