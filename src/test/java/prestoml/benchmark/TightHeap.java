package prestoml.benchmark;

import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.PrestoClassifier;
import prestoml.simulation.Seeds;
import prestoml.testing.Processes;
import prestoml.testing.Sparks;

/** Fits whose partitions are far larger than the heap, each in a JVM of its own. */
public final class TightHeap {
  private TightHeap() {}

  static void compare() throws IOException, InterruptedException {
    compare("40,000,000 rows in one partition", "-Xmx600m", "long", "tuned");
    compare("1,600,000 sparse rows of 50 values in two partitions", "-Xmx1g", "sparse", "fixed");
  }

  private static void compare(String name, String heap, String rows, String presto)
      throws IOException, InterruptedException {
    Run peer = run(heap, rows, "peer");
    Benchmark.print("%s, %s%n  LogisticRegression: %s", name, heap, peer);
    for (String model : List.of(presto, "funnel")) {
      Run ours = run(heap, rows, model);
      Benchmark.print(
          "  %s: %s, %s cores busy, ratio %.2f",
          model, ours, ours.said("cores (\\S+)").orElseThrow(), ours.seconds() / peer.seconds());
    }
  }

  private static Run run(String heap, String rows, String model)
      throws IOException, InterruptedException {
    return Run.of(
        "",
        Processes.JAVA,
        "@" + Path.of(System.getProperty("benchmark.root", "."), "bin", "jvm.options"),
        heap,
        "-cp",
        System.getProperty("java.class.path"),
        TightHeap.class.getName(),
        rows,
        model);
  }

  /** Takes the kind of rows, and the model to fit. */
  public static void main(String[] args) {
    long start = System.nanoTime();
    SparkSession spark = Sparks.session();
    Dataset<Row> table = args[0].equals("long") ? amounts(spark) : sparse(spark);
    Dataset<Row> rows =
        args[0].equals("long")
            ? new VectorAssembler()
                .setInputCols(new String[] {"a", "b", "c"})
                .setOutputCol("features")
                .transform(table)
            : table;
    switch (args[1]) {
      case "peer" ->
          new LogisticRegression()
              .setRegParam(1e-4)
              .fit(rows.withColumn("label", col("label").equalTo(2).cast("double")));
      case "tuned" -> require(new PrestoClassifier().fit(rows).summary().converged());
      case "fixed" ->
          require(new PrestoClassifier().setRegParam(1e-3).fit(rows).summary().converged());
      default ->
          require(new FunnelClassifier().setStageCol("label").fit(table).summary().converged());
    }
    Duration busy = ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    Benchmark.print("cores %.1f", (double) busy.toNanos() / (double) (System.nanoTime() - start));
    spark.stop();
  }

  private static void require(boolean converged) {
    if (!converged) {
      throw new IllegalStateException("The fit did not converge.");
    }
  }

  private static Dataset<Row> amounts(SparkSession spark) {
    return spark
        .range(0, 40_000_000, 1, 1)
        .selectExpr(
            "randn(1) as a",
            "round(exp(randn(2)), 2) as b",
            "floor(10 * rand(3)) as c",
            "rand(4) as u")
        .selectExpr(
            "a",
            "b",
            "c",
            "int(u < 1 / (1 + exp(2 - a))) + int(u < 1 / (1 + exp(5 - a - c / 9))) as label");
  }

  private static Dataset<Row> sparse(SparkSession spark) {
    return spark.createDataFrame(
        spark
            .range(0, 1_600_000, 1, 2)
            .javaRDD()
            .map(
                index -> {
                  SplittableRandom random = Seeds.stream(1, index);
                  double[] values = random.doubles(50, -2, 2).toArray();
                  int[] indices =
                      IntStream.range(0, 50)
                          .map(i -> i == 0 ? 0 : 20 * i + random.nextInt(20))
                          .toArray();
                  return RowFactory.create(
                      Vectors.sparse(1000, indices, values),
                      (double) Seeds.stage(new double[] {values[0] - 1, values[0] - 3}, random));
                }),
        new StructType()
            .add("features", SQLDataTypes.VectorType())
            .add("label", DataTypes.DoubleType));
  }
}
