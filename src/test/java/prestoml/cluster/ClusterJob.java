package prestoml.cluster;

import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.expr;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.FunnelEvaluator;
import prestoml.FunnelModel;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.simulation.Seeds;
import prestoml.testing.Fits;

/**
 * The application that {@link ClusterIT} submits. Each argument names a scenario, which throws if
 * it fails.
 */
public final class ClusterJob {
  private final SparkSession spark = SparkSession.builder().getOrCreate();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());

  private ClusterJob() {}

  public static void main(String[] scenarios) throws Exception {
    ClusterJob job = new ClusterJob();
    try {
      for (String scenario : scenarios) {
        job.run(scenario);
        check(job.context.getPersistentRDDs().isEmpty(), "blocks were left cached");
        System.out.println(scenario + " passed");
      }
    } finally {
      job.spark.stop();
    }
  }

  private void run(String scenario) throws Exception {
    PrestoClassifier tuned =
        new PrestoClassifier().setNumRegParams(4).setRegParamMinRatio(0.05).setTol(1e-7);
    switch (scenario) {
      case "equal" -> {
        PrestoModel model = equalsLocal(tuned, rows(3000, 4, 8, 8), () -> {});
        check(
            new FunnelEvaluator()
                    .setMetricName("areaUnderROC")
                    .evaluate(model.transform(rows(3000, 4, 8, 8)))
                > 0.6,
            "the model does not rank");
      }
      case "measured" -> measure();
      case "funnel" -> funnelEqualsLocal();
      case "killed" -> {
        ProcessHandle executor = anExecutor();
        equalsLocal(tuned, rows(3000, 4, 300, 6), () -> duringJob(7, executor::destroyForcibly));
        check(!executor.isAlive(), "no executor was killed");
      }
      case "aggregate" -> {
        survivesAKill(Fits.TUNED, this::joined);
        survivesAKill(Fits.FUNNEL, this::joined);
      }
      case "sampled" -> survivesAKill(Fits.SAMPLED, this::joined);
      case "repartitioned" -> survivesAKill(Fits.FUNNEL, () -> joined().repartition(4));
      case "released" -> {
        survivesIdling(Fits.TUNED);
        survivesIdling(Fits.FUNNEL);
      }
      case "cancelled" -> {
        duringJob(5, context::cancelAllJobs);
        fails(() -> new PrestoClassifier().setTol(0).fit(rows(100_000, 2, 8, 8)), "cancel");
      }
      case "changed" -> {
        ProcessHandle executor = anExecutor();
        JavaRDD<Row> sampled = rows(3000, 8, 8, 8).javaRDD().filter(row -> Math.random() < 0.5);
        duringJob(7, executor::destroyForcibly);
        fails(() -> tuned.fit(spark.createDataFrame(sampled, schema())), "different rows");
      }
      case "wide" -> {
        Matrix coefficients =
            new PrestoClassifier()
                .setRegParam(5e-4)
                .setStandardization(false)
                .fit(rows(40_000, 200, 1 << 18, 12))
                .coefficientMatrix();
        check(
            coefficients.apply(0, 0) > 0.5
                && coefficients.apply(0, (1 << 18) - 1) == 0
                && coefficients.numNonzeros() < 100,
            "the wide model is wrong");
      }
      case "spilled" -> {
        AtomicBoolean onDisk = new AtomicBoolean();
        duringJob(
            4,
            () ->
                onDisk.set(
                    Arrays.stream(spark.sparkContext().getRDDStorageInfo())
                        .anyMatch(info -> info.diskSize() > 0)));
        double slope =
            new PrestoClassifier()
                .setRegParam(1e-3)
                .fit(rows(300_000, 4, 100, 100))
                .coefficientMatrix()
                .apply(0, 0);
        check(onDisk.get() && Math.abs(slope - 1) < 0.05, "on disk " + onDisk + ", slope " + slope);
      }
      default -> throw new IllegalArgumentException(scenario);
    }
  }

  /**
   * Clicks beside their user's mean spend, whose last digits depend on the order in which a shuffle
   * brings its partial sums.
   */
  private Dataset<Row> joined() {
    Dataset<Row> spend =
        spark
            .range(0, 24_000, 1, 8)
            .selectExpr(
                "id % 300 as user", "id % 300 / 400 + pmod(xxhash64(id), 997) / 3989 as amount")
            .groupBy("user")
            .agg(avg("amount").as("x"));
    return spark
        .range(0, 3000, 1, 4)
        .selectExpr("id % 300 as user", "id % 7 as z", "pmod(xxhash64(id, 1), 1000) / 1000 as u")
        .join(spend.hint("merge"), "user")
        .selectExpr("x", "z", "u < 0.1 + user / 600 as click", "u < 0.02 + z / 100 as buy");
  }

  private void survivesAKill(Fits fit, Supplier<Dataset<Row>> table) throws Exception {
    ProcessHandle executor = anExecutor();
    double[] expected = calmly(fit, table.get());
    duringJob(14, executor::destroyForcibly);
    checkSame(fit.of(table.get()), expected);
    check(!executor.isAlive(), "no executor was killed");
  }

  /** Under dynamic allocation, Spark takes away an idle executor with all that it holds. */
  private void survivesIdling(Fits fit) {
    double[] expected = calmly(fit, joined());
    AtomicInteger released = new AtomicInteger();
    spark
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
                released.incrementAndGet();
              }
            });
    // While one partition's rows are slow to come, the executor that has cached the others idles.
    // It would be kept if the job depended on its part of a shuffle.
    Dataset<Row> table = joined();
    JavaRDD<Row> slow =
        context
            .parallelize(table.collectAsList(), 4)
            .mapPartitionsWithIndex(
                (index, rows) -> {
                  Thread.sleep(index == 3 ? 4000 : 0);
                  return rows;
                },
                false);
    // Whether Spark has a second executor to take away, and does, is a matter of timing.
    for (int attempt = 0; attempt == 0 || (attempt < 4 && released.get() == 0); attempt++) {
      askForTwoExecutors();
      released.set(0);
      checkSame(fit.of(spark.createDataFrame(slow, table.schema())), expected);
    }
    check(released.get() > 0, "no executor was released");
  }

  /** Only a backlog of tasks brings back an executor that was released. */
  private void askForTwoExecutors() {
    for (int attempt = 0; attempt < 15; attempt++) {
      List<Long> ids =
          context
              .parallelize(Collections.nCopies(8, 0), 8)
              .map(
                  unused -> {
                    Thread.sleep(400);
                    return ProcessHandle.current().pid();
                  })
              .collect();
      if (Set.copyOf(ids).size() > 1) {
        return;
      }
    }
  }

  private double[] calmly(Fits fit, Dataset<Row> table) {
    spark.conf().set("spark.prestoml.localLimit", "100m");
    double[] numbers = fit.of(table);
    spark.conf().set("spark.prestoml.localLimit", "0");
    return numbers;
  }

  private static void checkSame(double[] actual, double[] expected) {
    check(
        Vectors.sqdist(Vectors.dense(actual), Vectors.dense(expected)) < 1e-11,
        "the models differ");
  }

  /** Metrics on the executors, of the chances 0.2 and 0.8 with one row in five wrong. */
  private void measure() {
    Dataset<Row> scored =
        spark
            .range(0, 1000, 1, 4)
            .selectExpr("id % 2 = 0 as high", "double((id % 2 = 0) != (id % 5 = 0)) as label")
            .withColumn(
                "probability",
                array_to_vector(expr("if(high, array(0.2d, 0.8d), array(0.8d, 0.2d))")));
    Map.of(
            "logLoss",
            -0.2 * Math.log(0.2) - 0.8 * Math.log(0.8),
            "brier",
            0.32,
            "predictedOverObserved",
            1.0,
            "areaUnderROC",
            0.8)
        .forEach(
            (name, expected) ->
                check(
                    Math.abs(new FunnelEvaluator().setMetricName(name).evaluate(scored) - expected)
                        < 1e-12,
                    name + " is wrong"));
  }

  /** With levels, a gap, groups and a pair of columns, so that every kind of job runs. */
  private void funnelEqualsLocal() {
    Dataset<Row> table =
        spark
            .range(0, 3000, 1, 4)
            .selectExpr(
                "id div 2 as user",
                "if(id % 31 = 0, null, id % 13) as x",
                "concat('c', id % 2) as c",
                "pmod(xxhash64(id), 20) < if(id % 2 = 0, 2 + id % 13, 14 - id % 13) as click",
                "pmod(xxhash64(id), 20) < 2 as buy");
    FunnelClassifier classifier =
        new FunnelClassifier().setFlagCols("click", "buy").setGroupCol("user");
    Function<String, Vector> fit =
        limit -> {
          spark.conf().set("spark.prestoml.localLimit", limit);
          FunnelModel model = classifier.fit(table);
          check(model.summary().toString().contains("interact"), "no pair was found");
          return model.transform(table).first().getAs("probability");
        };
    check(Vectors.sqdist(fit.apply("100m"), fit.apply("0")) < 1e-14, "the funnel models differ");
  }

  /** The fit on the executors equals the fit on the driver. */
  private PrestoModel equalsLocal(
      PrestoClassifier classifier, Dataset<Row> data, Runnable beforeTheClustersFit) {
    spark.conf().set("spark.prestoml.localLimit", "100m");
    PrestoModel local = classifier.fit(data);
    spark.conf().set("spark.prestoml.localLimit", "0");
    beforeTheClustersFit.run();
    PrestoModel model = classifier.fit(data);
    Function<PrestoModel, Vector> numbers =
        fitted ->
            Vectors.dense(
                Stream.of(
                        fitted.coefficientMatrix().toArray(),
                        fitted.interceptVector().toArray(),
                        fitted.summary().tuningScores())
                    .flatMapToDouble(Arrays::stream)
                    .toArray());
    check(
        local.coefficientMatrix().numNonzeros() > 0
            && Vectors.sqdist(numbers.apply(local), numbers.apply(model)) < 1e-11,
        "the models differ");
    return model;
  }

  /** Feature 0 has slope 1, the others none; the last column of sparse rows never occurs. */
  private Dataset<Row> rows(long count, int partitions, int width, int filled) {
    return spark.createDataFrame(
        spark
            .range(0, count, 1, partitions)
            .javaRDD()
            .map(
                index -> {
                  SplittableRandom random = Seeds.stream(1, index);
                  double[] values = random.doubles(filled, -2, 2).toArray();
                  Vector features =
                      filled == width
                          ? Vectors.dense(values)
                          : Vectors.sparse(
                              width,
                              IntStream.concat(
                                      IntStream.of(0),
                                      random
                                          .ints(1, width - 1)
                                          .distinct()
                                          .limit(filled - 1L)
                                          .sorted())
                                  .toArray(),
                              values);
                  return RowFactory.create(
                      features,
                      (double) Seeds.stage(new double[] {values[0] - 1, values[0] - 3}, random));
                }),
        schema());
  }

  private static StructType schema() {
    return new StructType()
        .add("features", SQLDataTypes.VectorType())
        .add("label", DataTypes.DoubleType);
  }

  /** One of this application's executors, once two are running tasks. */
  private ProcessHandle anExecutor() throws InterruptedException {
    for (int attempt = 0; attempt < 300; attempt++) {
      Set<Long> ids =
          Set.copyOf(
              context
                  .parallelize(Collections.nCopies(8, 0), 8)
                  .map(unused -> ProcessHandle.current().pid())
                  .collect());
      if (ids.size() == 2) {
        return ProcessHandle.of(ids.iterator().next()).orElseThrow();
      }
      Thread.sleep(200);
    }
    throw new IllegalStateException("The application never had two executors.");
  }

  private void duringJob(int number, Runnable action) {
    long since = System.currentTimeMillis();
    AtomicInteger jobs = new AtomicInteger();
    spark
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onJobStart(SparkListenerJobStart start) {
                if (start.time() >= since && jobs.incrementAndGet() == number) {
                  action.run();
                }
              }
            });
  }

  private static void fails(Runnable fit, String message) {
    try {
      fit.run();
    } catch (Exception e) {
      check(e.getMessage().contains(message), e.toString());
      return;
    }
    throw new IllegalStateException("The fit should have failed with: " + message);
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
