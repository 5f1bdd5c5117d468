package prestoml.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.FunnelLabeler;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.distributed.Schemas;
import prestoml.distributed.Scores;
import prestoml.report.Effect;
import prestoml.report.Story;
import prestoml.report.TextTable;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoding;
import prestoml.table.ColumnPlan;
import prestoml.table.FeatureChoice;
import prestoml.table.FeatureStages;
import prestoml.table.Leaks;
import prestoml.table.OutcomeColumns;
import prestoml.table.Profile;
import prestoml.table.Role;
import prestoml.table.Table;
import prestoml.table.TablePipeline;

/**
 * A table made ready to fit.
 *
 * @param encoded the table's rows with their features, before labelling
 */
record Funnel(
    FunnelLabeler labeler,
    List<Transformer> featureStages,
    Dataset<Row> encoded,
    ColumnPlan plan,
    List<String> warnings) {

  /** Profiles the table, says what it holds, and warns of what looks wrong. */
  static Funnel read(Table table, OutcomeColumns outcome, FeatureChoice choice, Session session) {
    Profile profile =
        new Profile(
            table,
            Stream.concat(outcome.roles().keySet().stream(), choice.candidates(table).stream())
                .toList());
    FunnelLabeler labeler = outcome.labeler(profile);
    ColumnPlan plan = new ColumnPlan(profile, choice);
    Dataset<Row> rows = outcome.numeric(profile);
    for (Map.Entry<String, Role> role : choice.reserved().entrySet()) {
      if (role.getValue() == Role.FOLD) {
        rows = rows.withColumn(role.getKey(), Profile.asNumbers(role.getKey(), false));
      }
    }
    List<Transformer> stages = FeatureStages.of(plan.encoding(), rows);
    Dataset<Row> encoded =
        FeatureStages.apply(stages, rows).persist(StorageLevel.MEMORY_AND_DISK());
    Funnel funnel = new Funnel(labeler, stages, encoded, plan, new ArrayList<>(plan.warnings()));

    session.print(
        String.format(Locale.ROOT, "Read %,d rows (%s).", profile.rows(), table.describe()));
    session.print(funnel.stageCounts());
    int width = plan.uses().keySet().stream().mapToInt(String::length).max().orElse(0);
    session.print(
        "Columns\n"
            + plan.uses().entrySet().stream()
                .map(
                    use ->
                        Cells.printable(
                            "  "
                                + use.getKey()
                                + " ".repeat(width + 2 - use.getKey().length())
                                + use.getValue()))
                .collect(Collectors.joining("\n")));
    unnested(labeler, outcome, encoded).ifPresent(funnel.warnings::add);
    funnel.warnings.addAll(Leaks.find(funnel.labelled(), plan.encoding(), funnel.stages()));
    funnel.warnings.forEach(session::warn);
    return funnel;
  }

  static Optional<String> unnested(
      FunnelLabeler labeler, OutcomeColumns outcome, Dataset<Row> rows) {
    long count = outcome.kind() == OutcomeColumns.Kind.LABEL ? 0 : labeler.countUnnestedRows(rows);
    return count == 0
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "%,d rows reach a stage more often than the stage before it. A deeper stage is taken to imply the earlier ones; --strict refuses such rows.",
                count));
  }

  /** A classifier that reads the columns which the command line makes. */
  static PrestoClassifier classifier() {
    return new PrestoClassifier()
        .setFeaturesCol(TablePipeline.FEATURES)
        .setLabelCol(TablePipeline.LABEL)
        .setWeightCol(TablePipeline.WEIGHT);
  }

  /** A copy whose outputs cannot clash with the table's columns. */
  static PrestoClassifier withoutOutputs(PrestoClassifier classifier) {
    return classifier
        .copy(ParamMap.empty())
        .setProbabilityCol("")
        .setReachProbabilityCol("")
        .setRawPredictionCol("")
        .setPredictionCol("");
  }

  /** Fits on labelled rows, even if they have a column named like one of the model's outputs. */
  static PrestoModel fit(PrestoClassifier classifier, Dataset<Row> labelled) {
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

  Encoding encoding() {
    return plan.encoding();
  }

  Dataset<Row> labelled() {
    return labeler.transform(encoded);
  }

  /** Some of the encoded rows, labelled, with stage 0 sampled and the features named. */
  Dataset<Row> forTraining(Dataset<Row> rows, double stageZeroFraction, long seed) {
    return labeler
        .copy(ParamMap.empty())
        .setStageZeroFraction(stageZeroFraction)
        .setSeed(seed)
        .transform(rows)
        .withMetadata(TablePipeline.FEATURES, Schemas.vectorMetadata(encoding().featureNames()));
  }

  List<String> stages() {
    return List.of(
        labeler
            .transformSchema(encoded.schema())
            .apply(TablePipeline.LABEL)
            .metadata()
            .getMetadata("ml_attr")
            .getStringArray("vals"));
  }

  /** What to tell of a model of this table, with its rates on some labelled rows. */
  Story story(String title, PrestoModel model, Dataset<Row> labelled) {
    return new Story(
        title,
        model,
        Effect.of(model, plan::isAmount),
        scores(TablePipeline.score(model, labelled, TablePipeline.PROBABILITY, "")),
        plan.uses(),
        Stream.concat(warnings.stream(), Arrays.stream(model.summary().warnings())).toList());
  }

  private TextTable stageCounts() {
    List<String> stages = stages();
    double[] stopped = new double[stages.size()];
    labelled()
        .groupBy(TablePipeline.LABEL)
        .sum(TablePipeline.WEIGHT)
        .collectAsList()
        .forEach(row -> stopped[(int) row.getDouble(0)] = row.getDouble(1));
    TextTable table = new TextTable("stage", "stopped here", "reached", "of all");
    for (int stage = 0; stage < stopped.length; stage++) {
      double reached = Arrays.stream(stopped, stage, stopped.length).sum();
      table.add(
          stages.get(stage),
          TextTable.count(stopped[stage]),
          TextTable.count(reached),
          TextTable.percent(reached / Arrays.stream(stopped).sum()));
    }
    return table;
  }
}
