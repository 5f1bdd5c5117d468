package prestoml.spark.sql;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import prestoml.model.Boundaries;
import prestoml.model.Predictor;
import prestoml.model.TrainingSummary;
import prestoml.util.Features;

/** Between the numerical core's arrays and Spark's vectors and matrices. */
public final class Linalg {
  private Linalg() {}

  /** The coefficients, in whichever of dense and sparse storage is smaller. */
  public static Matrix matrix(Boundaries model) {
    int[] features = model.features();
    int[] starts = new int[model.numFeatures() + 1];
    IntStream.Builder rows = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int i = 0; i < features.length; i++) {
      for (int k = 0; k < model.count(); k++) {
        if (model.coefficients()[k][i] != 0) {
          starts[features[i] + 1]++;
          rows.add(k);
          values.add(model.coefficients()[k][i]);
        }
      }
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    return new SparseMatrix(
            model.count(),
            model.numFeatures(),
            starts,
            rows.build().toArray(),
            values.build().toArray())
        .compressedColMajor();
  }

  public static String[] groupNames(TrainingSummary training) {
    return training.learned() == null
        ? new String[0]
        : training.learned().groups().toArray(String[]::new);
  }

  public static Matrix learnedScales(TrainingSummary training) {
    double[] byRow =
        training.learned() == null
            ? new double[0]
            : Arrays.stream(training.learned().scales()).flatMapToDouble(Arrays::stream).toArray();
    return new DenseMatrix(
        training.stageWeights().length - 1, groupNames(training).length, byRow, true);
  }

  public static Vector intercepts(Boundaries model) {
    return new DenseVector(model.intercepts().clone());
  }

  public static double[] logOdds(Predictor predictor, Vector features, double offset) {
    return features instanceof SparseVector sparse
        ? predictor.logOdds(sparse.size(), sparse.indices(), sparse.values(), offset)
        : predictor.logOdds(features.toArray(), offset);
  }

  public static Vector vector(Features row) {
    return new SparseVector(row.size(), row.indices(), row.values());
  }
}
