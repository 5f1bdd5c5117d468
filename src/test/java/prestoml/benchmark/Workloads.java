package prestoml.benchmark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.PrestoClassifier;
import prestoml.simulation.Seeds;
import prestoml.util.Hashing;

/** The benchmark's data, as cached DataFrames in 8 partitions. */
final class Workloads {
  private static final int FIELDS = 20;
  private static final long SEED = 11;
  private static final StructType SCHEMA =
      new StructType()
          .add("features", SQLDataTypes.VectorType())
          .add("label", DataTypes.DoubleType);

  private Workloads() {}

  /** A funnel, and the penalty that one fit of it uses. */
  record Workload(Dataset<Row> data, double regParam, boolean standardization) {
    PrestoClassifier tuned() {
      return new PrestoClassifier().setStandardization(standardization);
    }

    PrestoClassifier learned() {
      return new PrestoClassifier().setTuning("learned");
    }

    PrestoClassifier fixed() {
      return tuned().setRegParam(regParam);
    }

    /** Spark's defaults, with the same L1 penalty. */
    LogisticRegression peer() {
      return new LogisticRegression()
          .setRegParam(regParam)
          .setElasticNetParam(1)
          .setStandardization(standardization);
    }
  }

  /** 100 Gaussian features, with correlation 0.7 between neighbours. */
  static Workload dense(SparkSession spark, long rows, int stages) {
    double[][] truth = truth(100, stages, 0.3, 0.18, 0.05, 0.12);
    return new Workload(
        generate(
            spark,
            rows,
            truth,
            random -> {
              double[] x = new double[100];
              for (int j = 0; j < x.length; j++) {
                x[j] =
                    j == 0
                        ? random.nextGaussian()
                        : 0.7 * x[j - 1] + Math.sqrt(0.51) * random.nextGaussian();
              }
              return new DenseVector(x);
            }),
        3e-4,
        true);
  }

  /** 20 fields of 3 to 100,000 Zipf-distributed levels, hashed to {@code width} columns. */
  static Workload sparse(SparkSession spark, long rows, int width) {
    double[][] cumulative = new double[FIELDS][];
    for (int field = 0; field < FIELDS; field++) {
      int levels = (int) Math.round(3 * Math.pow(100_000 / 3.0, field / (FIELDS - 1.0)));
      cumulative[field] =
          IntStream.rangeClosed(1, levels).mapToDouble(rank -> 1.0 / rank).toArray();
      Arrays.parallelPrefix(cumulative[field], Double::sum);
    }
    return new Workload(
        generate(
            spark,
            rows,
            truth(width, 4, 0.2, 0.5, 0.03, 0.3),
            random ->
                hashed(
                    width,
                    field ->
                        Math.abs(
                            Arrays.binarySearch(
                                cumulative[field],
                                random.nextDouble()
                                    * cumulative[field][cumulative[field].length - 1])))),
        3e-5,
        false);
  }

  /**
   * 8 fields of 3 to 384 levels, and 12 of ids that are spread evenly over all the {@code width}
   * columns.
   */
  static Workload ids(SparkSession spark, long rows, int width) {
    return new Workload(
        generate(
            spark,
            rows,
            truth(width, 4, 0.2, 0.5, 0.03, 0.3),
            random -> hashed(width, field -> random.nextInt(field < 8 ? 3 << field : width))),
        3e-5,
        false);
  }

  private static Vector hashed(int width, IntToLongFunction levelOfField) {
    TreeMap<Integer, Double> counts = new TreeMap<>();
    for (int field = 0; field < FIELDS; field++) {
      counts.merge(
          Math.floorMod(Hashing.mix(levelOfField.applyAsLong(field) * FIELDS + field), width),
          1.0,
          Double::sum);
    }
    return new SparseVector(
        width,
        counts.keySet().stream().mapToInt(j -> j).toArray(),
        counts.values().stream().mapToDouble(v -> v).toArray());
  }

  private interface Features extends Serializable {
    Vector draw(SplittableRandom random);
  }

  /** Boundaries past the third repeat its slopes. */
  private static double[][] truth(
      int width, int stages, double density, double size, double changeDensity, double changeSize) {
    SplittableRandom random = new SplittableRandom(SEED);
    double[][] slopes = new double[stages - 1][width];
    for (int k = 0; k < slopes.length; k++) {
      for (int j = 0; j < width; j++) {
        boolean nonzero = k < 3 && random.nextDouble() < (k == 0 ? density : changeDensity);
        slopes[k][j] =
            (k == 0 ? 0 : slopes[k - 1][j])
                + (nonzero ? (random.nextBoolean() ? 1 : -1) * (k == 0 ? size : changeSize) : 0);
      }
    }
    return slopes;
  }

  private static Dataset<Row> generate(
      SparkSession spark, long rows, double[][] slopes, Features features) {
    // Broadcasts keep the generator's tables out of every later task, for the peers too.
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Broadcast<double[][]> truth = context.broadcast(slopes);
    Broadcast<Features> generator = context.broadcast(features);
    JavaRDD<Row> generated =
        spark
            .range(0, rows, 1, 8)
            .javaRDD()
            .map(
                index -> {
                  SplittableRandom random = Seeds.stream(SEED, index);
                  Vector x = generator.value().draw(random);
                  double[] logOdds = new double[truth.value().length];
                  Arrays.setAll(
                      logOdds,
                      k ->
                          -(k < 2 ? 3.4 + 1.8 * k : 6.8 + 0.2 * (k - 2))
                              + x.dot(new DenseVector(truth.value()[k])));
                  return RowFactory.create(x, (double) Seeds.stage(logOdds, random));
                });
    Dataset<Row> data = spark.createDataFrame(generated, SCHEMA).cache();
    data.count();
    return data;
  }
}
