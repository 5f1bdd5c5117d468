package prestoml.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.PrestoModel;
import prestoml.data.FeatureChoice;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.intake.OpenJourneys;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.Labelling;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.plan.ColumnPlan;
import prestoml.data.plan.FeatureStats;
import prestoml.data.plan.LinearPlan;
import prestoml.data.profile.Profile;
import prestoml.feature.FeatureMap;
import prestoml.model.TrainingDomain;
import prestoml.report.TableSummary;
import prestoml.spark.sql.Schemas;
import prestoml.train.FunnelSpec;
import prestoml.transform.WorkingColumns;
import prestoml.util.Progress;

/**
 * A table made ready for the paper's model. Its rows are cached until it is closed.
 *
 * @param spec with its outcome checked against every cell
 * @param encoded the table's rows with their features, before labelling
 */
public record EncodedTable(
    Table table,
    FunnelSpec spec,
    Dataset<Row> encoded,
    LinearPlan plan,
    TrainingDomain seen,
    TableSummary reading)
    implements AutoCloseable {

  /** {@code baselines} is as in {@link LinearPlan#of}. */
  public static EncodedTable read(Table table, FunnelSpec spec, boolean baselines) {
    return ProfiledTable.use(
        table,
        spec.outcome(),
        spec.features(),
        OpenJourneys.LEFT_OUT,
        Progress.SILENT,
        profiled -> read(profiled, spec.features(), baselines));
  }

  /** The same for the rivals of the default model, which alone heeds all of the {@link #spec}. */
  public static EncodedTable readBeside(Table table, FunnelSpec spec) {
    FeatureChoice linear = spec.features().withHints(spec.features().hints().forLinearModels());
    return ProfiledTable.use(
        table,
        spec.outcome(),
        linear,
        OpenJourneys.LEFT_OUT,
        Progress.SILENT,
        profiled -> read(profiled, spec.features(), false));
  }

  private static EncodedTable read(ProfiledTable profiled, FeatureChoice given, boolean baselines) {
    Profile profile = profiled.profile();

    FeatureChoice choice = profiled.choice();
    Table table = profile.table();
    OutcomeColumns outcome = profiled.outcome();
    LinearPlan plan =
        LinearPlan.of(new ColumnPlan(profile, choice, ColumnPlan.Scope.SCALARS), baselines);
    Dataset<Row> rows = outcome.numeric(profile);
    for (Map.Entry<String, Role> role : choice.reserved().entrySet()) {
      if (role.getValue() == Role.FOLD) {
        rows = rows.withColumn(role.getKey(), Profile.asNumbers(role.getKey(), false));
      }
    }

    FeatureStats stats =
        FeatureStats.measure(profiled, plan.columns(), plan.named(), Integer.MAX_VALUE);
    Dataset<Row> encoded =
        TablePipeline.encode(plan.encoding(), rows).persist(StorageLevel.MEMORY_AND_DISK());
    List<String> warnings = new ArrayList<>(profiled.warnings());
    warnings.addAll(plan.columns().warnings());
    warnings.addAll(stats.warnings());
    List<String> stages = profiled.stages();
    TableSummary reading =
        new TableSummary(
            profile.rows(), table.describe(), stages, stats.stopped(), plan.uses(), warnings);
    return new EncodedTable(
        table,
        new FunnelSpec(outcome, given),
        encoded,
        plan,
        plan.domain(profiled.batches()),
        reading);
  }

  public FeatureMap encoding() {
    return plan.encoding();
  }

  public OutcomeColumns outcome() {
    return spec.outcome();
  }

  /** Adds the label and the weight, keeping this share of stage 0. */
  static Labelling labelling(OutcomeColumns outcome, double stageZeroFraction, long seed) {
    return new Labelling(
        outcome, stageZeroFraction, seed, WorkingColumns.LABEL, WorkingColumns.WEIGHT);
  }

  /** Some of the encoded rows, labelled. */
  public Dataset<Row> labelled(Dataset<Row> rows) {
    return labelling(outcome(), 1, 0).apply(rows);
  }

  public Dataset<Row> labelled() {
    return labelled(encoded);
  }

  /** Some of the encoded rows, labelled, with stage 0 sampled and the features named. */
  public Dataset<Row> forTraining(Dataset<Row> rows, double stageZeroFraction, long seed) {
    return labelling(outcome(), stageZeroFraction, seed)
        .apply(rows)
        .withMetadata(WorkingColumns.FEATURES, Schemas.vectorMetadata(encoding().featureNames()));
  }

  public List<String> stages() {
    return reading.stages();
  }

  public LinearReport report(PrestoModel model) {
    return new LinearReport(model, plan::isAmount);
  }

  @Override
  public void close() {
    encoded.unpersist();
  }
}
