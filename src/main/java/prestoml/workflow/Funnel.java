package prestoml.workflow;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.FunnelLabeler;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.data.FeatureChoice;
import prestoml.data.Role;
import prestoml.data.Sheets;
import prestoml.data.Table;
import prestoml.data.intake.Intake;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.plan.ColumnPlan;
import prestoml.data.plan.LinearPlan;
import prestoml.data.plan.Survey;
import prestoml.data.profile.Profile;
import prestoml.feature.Encoding;
import prestoml.metrics.Scores;
import prestoml.model.Seen;
import prestoml.report.Reading;
import prestoml.spark.exec.Attempts;
import prestoml.spark.sql.Schemas;

/**
 * A table made ready for the paper's model. Its rows are cached until it is closed.
 *
 * @param encoded the table's rows with their features, before labelling
 */
public record Funnel(
    Table table,
    OutcomeColumns outcome,
    FunnelLabeler labeler,
    Dataset<Row> encoded,
    LinearPlan plan,
    Seen seen,
    Reading reading)
    implements AutoCloseable {

  /** {@code baselines} is as in {@link LinearPlan#of}. */
  public static Funnel read(
      Table table, OutcomeColumns given, FeatureChoice choice, boolean baselines) {
    return Attempts.run(
        message -> {},
        witness -> {
          try (Intake intake = Intake.read(table, given, choice, false, witness)) {
            return read(intake, baselines);
          }
        });
  }

  private static Funnel read(Intake intake, boolean baselines) {
    Profile profile = intake.profile();
    Sheets sheets = intake.sheets();
    FeatureChoice choice = intake.choice();
    Table table = profile.table();
    OutcomeColumns outcome = intake.outcome();
    LinearPlan plan =
        LinearPlan.of(new ColumnPlan(profile, choice, ColumnPlan.Scope.SCALARS), baselines);
    Dataset<Row> rows = outcome.numeric(profile);
    for (Map.Entry<String, Role> role : choice.reserved().entrySet()) {
      if (role.getValue() == Role.FOLD) {
        rows = rows.withColumn(role.getKey(), Profile.asNumbers(role.getKey(), false));
      }
    }

    Survey survey =
        new Survey(
            sheets,
            Outcomes.of(outcome, profile, sheets),
            plan.columns(),
            plan.columns().categories().stream()
                .filter(category -> !plan.encoding().hashed().contains(category.column()))
                .toList(),
            Integer.MAX_VALUE);
    Dataset<Row> encoded =
        TablePipeline.encode(plan.encoding(), rows).persist(StorageLevel.MEMORY_AND_DISK());
    Reading reading =
        new Reading(
            profile.rows(),
            table.describe(),
            outcome.cells().stages(),
            survey.stopped(),
            plan.uses(),
            Stream.of(intake.warnings(), plan.columns().warnings(), survey.warnings())
                .flatMap(List::stream)
                .toList());
    return new Funnel(
        table, outcome, Labelers.of(outcome), encoded, plan, plan.seen(sheets), reading);
  }

  /** A classifier that reads the columns which the command line makes. */
  public static PrestoClassifier classifier() {
    return new PrestoClassifier()
        .setFeaturesCol(TablePipeline.FEATURES)
        .setLabelCol(TablePipeline.LABEL)
        .setWeightCol(TablePipeline.WEIGHT);
  }

  /** A copy whose outputs cannot clash with the table's columns. */
  public static PrestoClassifier withoutOutputs(PrestoClassifier classifier) {
    return classifier
        .copy(ParamMap.empty())
        .setProbabilityCol("")
        .setReachProbabilityCol("")
        .setRawPredictionCol("")
        .setPredictionCol("");
  }

  /** Fits on labelled rows, even if they have a column named like one of the model's outputs. */
  public static PrestoModel fit(PrestoClassifier classifier, Dataset<Row> labelled) {
    PrestoModel model = withoutOutputs(classifier).fit(labelled);
    return model
        .setProbabilityCol(classifier.getProbabilityCol())
        .setReachProbabilityCol(classifier.getReachProbabilityCol())
        .setRawPredictionCol(classifier.getRawPredictionCol())
        .setPredictionCol(classifier.getPredictionCol());
  }

  static Scores scores(Dataset<Row> scored) {
    return new Scores(
        scored, TablePipeline.PROBABILITY, TablePipeline.LABEL, Optional.of(TablePipeline.WEIGHT));
  }

  public Encoding encoding() {
    return plan.encoding();
  }

  public Dataset<Row> labelled() {
    return labeler.transform(encoded);
  }

  /** Some of the encoded rows, labelled, with stage 0 sampled and the features named. */
  public Dataset<Row> forTraining(Dataset<Row> rows, double stageZeroFraction, long seed) {
    return labeler
        .copy(ParamMap.empty())
        .setStageZeroFraction(stageZeroFraction)
        .setSeed(seed)
        .transform(rows)
        .withMetadata(TablePipeline.FEATURES, Schemas.vectorMetadata(encoding().featureNames()));
  }

  public List<String> stages() {
    return reading.stages();
  }

  public LinearStory teller(PrestoModel model) {
    return new LinearStory(model, plan::isAmount);
  }

  @Override
  public void close() {
    encoded.unpersist();
  }
}
