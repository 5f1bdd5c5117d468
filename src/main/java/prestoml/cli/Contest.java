package prestoml.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.metrics.PairedDifference;
import prestoml.metrics.Scores;
import prestoml.report.TextTable;
import prestoml.scoring.Cells;
import prestoml.scoring.Ranking;
import prestoml.table.TablePipeline;

/** PRESTO beside its two baselines, on the same training and held-out rows. */
final class Contest {
  /** Held-out rows with one value here are not independent of each other. */
  static final String CLUSTER = "prestoml_cluster";

  private static final List<String> NAMES =
      List.of("PRESTO", "proportional odds", "last-stage logistic");

  private final Session session;
  private final List<PrestoClassifier> classifiers;
  private final int lastStage;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final List<Dataset<Row>> scored = new ArrayList<>();

  /** The baselines are unpenalised, as in the paper, unless they are to be tuned like PRESTO. */
  Contest(Session session, PrestoClassifier presto, boolean tuneBaselines, int stages) {
    this.session = session;
    lastStage = stages - 1;
    PrestoClassifier baseline =
        presto.copy(ParamMap.empty()).setAnchorBoundary(1).setBalancedAnchor(false).setTieFrom(1);
    if (!tuneBaselines) {
      baseline.setTuning("single").setRegParam(0);
    }
    classifiers = List.of(presto, baseline, baseline);
  }

  /** Fits all three on labelled rows and scores the held-out ones. Returns the PRESTO model. */
  PrestoModel play(Dataset<Row> training, Dataset<Row> heldOut) {
    List<PrestoModel> models = new ArrayList<>();
    Dataset<Row> rows = heldOut;
    for (int m = 0; m < NAMES.size(); m++) {
      session.progress("fitting " + NAMES.get(m));
      PrestoModel model = Funnel.fit(classifiers.get(m), isBinary(m) ? binary(training) : training);
      for (String warning : model.summary().warnings()) {
        warnings.add(NAMES.get(m) + ": " + warning);
      }
      rows = TablePipeline.score(model, rows, probability(m), "");
      models.add(model);
    }
    scored.add(
        rows.select(
            CLUSTER,
            TablePipeline.LABEL,
            TablePipeline.WEIGHT,
            probability(0),
            probability(1),
            probability(2)));
    return models.get(0);
  }

  private static boolean isBinary(int model) {
    return model == 2;
  }

  private Dataset<Row> binary(Dataset<Row> rows) {
    return rows.withColumn(
        TablePipeline.LABEL,
        col(TablePipeline.LABEL).equalTo(lastStage).cast(DataTypes.DoubleType));
  }

  private static String probability(int model) {
    return "prestoml_probability_" + model;
  }

  /** Prints the held-out scores of every round so far. */
  void announce(String lastStageName) {
    warnings.forEach(session::warn);
    Dataset<Row> rows =
        scored.stream()
            .reduce(Dataset::union)
            .orElseThrow()
            .persist(StorageLevel.MEMORY_AND_DISK());
    double events =
        rows.filter(col(TablePipeline.LABEL).equalTo(lastStage))
            .agg(functions.coalesce(functions.sum(TablePipeline.WEIGHT), functions.lit(0.0)))
            .first()
            .getDouble(0);
    if (events == 0) {
      session.warn(
          "No held-out row reaches "
              + Cells.quote(lastStageName)
              + ", so whichever model predicts least scores best. Hold out more rows.");
    }
    TextTable table =
        new TextTable(
            "model",
            "log loss",
            "relative",
            "predicted/observed",
            "ROC area",
            "binned error",
            "all-stage log loss");
    for (int m = 0; m < NAMES.size(); m++) {
      Scores scores =
          new Scores(
              isBinary(m) ? binary(rows) : rows,
              probability(m),
              TablePipeline.LABEL,
              Optional.of(TablePipeline.WEIGHT));
      Scores.Means means = scores.means(Scores.LAST_STAGE);
      Ranking ranking = scores.ranking(Scores.LAST_STAGE);
      table.add(
          NAMES.get(m),
          TextTable.number(means.stageLogLoss(), 6),
          TextTable.number(means.relativeLogLoss(), 4),
          TextTable.number(means.predictedOverObserved(), 4),
          TextTable.number(ranking.areaUnderRoc(), 4),
          TextTable.number(ranking.binnedError(), 3),
          TextTable.number(isBinary(m) ? Double.NaN : means.logLoss(), 6));
    }
    session.print(
        "Held-out scores for reaching "
            + Cells.quote(lastStageName)
            + " (held-out events: "
            + TextTable.count(events)
            + ")\n"
            + table);
    TextTable differences = new TextTable("PRESTO less", "log loss", "standard error", "verdict");
    for (int m = 1; m < NAMES.size(); m++) {
      PairedDifference gap =
          PairedDifference.of(
              rows, loss(0).minus(loss(m)), col(TablePipeline.WEIGHT), col(CLUSTER));
      differences.add(
          NAMES.get(m),
          TextTable.number(gap.mean(), 3),
          TextTable.number(gap.standardError(), 3),
          events == 0 ? "no events to judge by" : verdict(gap));
    }
    session.print(
        "Differences on the same rows (a verdict needs two standard errors)\n" + differences);
    rows.unpersist();
  }

  private static String verdict(PairedDifference gap) {
    return Math.abs(gap.mean()) > 2 * gap.standardError()
        ? "PRESTO is " + (gap.mean() < 0 ? "better" : "worse")
        : "too close to call";
  }

  /** One row's log loss for the last stage against the rest. */
  private Column loss(int model) {
    UDF2<Vector, Boolean, Double> loss =
        (probabilities, reached) -> {
          double[] values = probabilities.toArray();
          return -Scores.log(
              reached
                  ? values[values.length - 1]
                  : Arrays.stream(values, 0, values.length - 1).sum());
        };
    return udf(loss, DataTypes.DoubleType)
        .apply(col(probability(model)), col(TablePipeline.LABEL).equalTo(lastStage));
  }
}
