package prestoml.comparison;

import static org.apache.spark.sql.functions.col;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.ElementwiseProduct;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.blocks.Rows;
import prestoml.model.Reach;
import prestoml.spark.ml.Stages;
import prestoml.transform.WorkingColumns;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.WorkingPresto;

/**
 * Spark's LogisticRegression with a ridge penalty, on standardised amounts and plain indicators:
 * either of the last stage alone, or a cascade that fits each step on the rows that reached the
 * stage before, and multiplies.
 *
 * <p>With two stages PRESTO's objective is Spark's, so its path does the cross-validation, in a
 * fraction of the jobs.
 *
 * @param folds has the Params that say how to deal the folds
 */
public record LogisticRival(EncodedTable funnel, PrestoClassifier folds, boolean lastStageOnly)
    implements Rival {
  private static final String SCALED = "prestoml_scaled";
  private static final int MAX_ITER = 500;

  @Override
  public String name() {
    return lastStageOnly ? "tuned logistic" : "tuned cascade";
  }

  @Override
  public Fitted fit(Rows training, Consumer<String> warn) {
    ElementwiseProduct scaler = scaler(training.labelled());
    Dataset<Row> rows = scaler.transform(training.labelled());
    int last = funnel.stages().size() - 1;
    double[] intercepts = new double[lastStageOnly ? 1 : last];
    double[][] coefficients = new double[intercepts.length][];
    for (int k = 0; k < intercepts.length; k++) {
      Dataset<Row> step =
          lastStageOnly
              ? Contest.reached(rows, last)
              : Contest.reached(rows.filter(col(WorkingColumns.LABEL).geq(k)), k + 1);
      Step model = fitStep(step, warn);
      intercepts[k] = model.intercept;
      double[] slopes = model.slopes;
      coefficients[k] =
          IntStream.range(0, slopes.length)
              .mapToDouble(j -> slopes[j] * scaler.getScalingVec().apply(j))
              .toArray();
    }
    UDF1<Vector, Vector> score = features -> multiply(intercepts, coefficients, features);
    return (scored, probabilityCol) ->
        scored.withColumn(
            probabilityCol,
            functions.udf(score, SQLDataTypes.VectorType()).apply(col(WorkingColumns.FEATURES)));
  }

  private ElementwiseProduct scaler(Dataset<Row> rows) {
    double[] deviations = Deviations.of(rows, funnel.encoding());
    double[] scales =
        IntStream.range(0, funnel.encoding().size())
            .mapToDouble(
                j -> funnel.plan().isAmount(j) && deviations[j] > 0 ? 1 / deviations[j] : 1)
            .toArray();
    return new ElementwiseProduct()
        .setScalingVec(new DenseVector(scales))
        .setInputCol(WorkingColumns.FEATURES)
        .setOutputCol(SCALED);
  }

  private record Step(double intercept, double[] slopes) {}

  private Step fitStep(Dataset<Row> rows, Consumer<String> warn) {
    PrestoClassifier tuner =
        WorkingPresto.classifier()
            .setFeaturesCol(SCALED)
            .setLoss("stage")
            .setElasticNetParam(0)
            .setStandardization(false)
            .setNumFolds(folds.getNumFolds())
            .setSeed(folds.getSeed());
    Stages.column(folds, folds.foldCol()).ifPresent(tuner::setFoldCol);
    Stages.column(folds, folds.groupCol()).ifPresent(tuner::setGroupCol);
    PrestoModel tuned = WorkingPresto.fit(tuner, rows);
    // Spark's LogisticRegression fails there, and PRESTO has minimised the same objective.
    if (rows.sparkSession()
        .sparkContext()
        .getConf()
        .getBoolean("spark.kryo.registrationRequired", false)) {
      return new Step(tuned.interceptVector().apply(0), tuned.coefficientMatrix().toArray());
    }
    LogisticRegressionModel model =
        new LogisticRegression()
            .setFeaturesCol(SCALED)
            .setLabelCol(WorkingColumns.LABEL)
            .setWeightCol(WorkingColumns.WEIGHT)
            .setStandardization(false)
            .setRegParam(tuned.summary().regParam())
            .setMaxIter(MAX_ITER)
            .fit(rows.select(SCALED, WorkingColumns.LABEL, WorkingColumns.WEIGHT));
    if (model.summary().totalIterations() >= MAX_ITER) {
      warn.accept(
          "Spark's LogisticRegression did not converge in "
              + MAX_ITER
              + " iterations, so it could do better than it does here.");
    }
    return new Step(model.intercept(), model.coefficients().toArray());
  }

  /** The probability of stopping at each step, and of passing all. */
  private static Vector multiply(double[] intercepts, double[][] coefficients, Vector features) {
    double[] stopped = new double[intercepts.length + 1];
    double reached = 1;
    for (int k = 0; k < intercepts.length; k++) {
      double logOdds = intercepts[k] + features.dot(new DenseVector(coefficients[k]));
      stopped[k] = reached * Reach.sigmoid(-logOdds);
      reached *= Reach.sigmoid(logOdds);
    }
    stopped[intercepts.length] = reached;
    return new DenseVector(stopped);
  }
}
