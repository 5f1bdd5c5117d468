package prestoml.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.scoring.Scorer;
import prestoml.simulation.Simulations;
import prestoml.testing.Sparks;

/** Run by {@code bin/benchmark}, which documents the parts. */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] parts) throws IOException, InterruptedException {
    for (String part : parts) {
      System.out.println("\n== " + part);
      Path scratch = Files.createTempDirectory("prestoml-benchmark");
      try {
        switch (part) {
          case "commands" -> new Race(WholeProcesses.in(scratch)).run();
          case "python" -> WholeProcesses.in(scratch).besideLightGbm();
          case "scaling" -> WholeProcesses.in(scratch).scaling();
          case "tuning" -> WholeProcesses.in(scratch).tuning();
          case "driver" -> DriverLoad.study(scratch);
          case "heap" -> TightHeap.compare();
          case "algebra" -> Algebra.compare();
          case "tiny" -> WholeProcesses.in(scratch).tinyFile();
          default -> inThisJvm(part, scratch);
        }
      } finally {
        FileUtil.fullyDelete(scratch.toFile());
      }
    }
  }

  private static void inThisJvm(String part, Path scratch) throws IOException {
    try (SparkSession spark = Sparks.session()) {
      switch (part) {
        case "log" -> new WarmLog(spark, scratch).run();
        case "dense" ->
            new Comparison(spark, rows -> Workloads.dense(spark, rows, 4), 1_000_000).run();
        case "sparse" ->
            new Comparison(spark, rows -> Workloads.sparse(spark, rows, 1 << 18), 2_000_000).run();
        case "small" -> small(spark);
        case "stages" -> stages(spark);
        case "memory" -> memory(spark);
        case "wide" -> wide(spark);

        case "spill" -> spill(spark);
        case "serving" -> serving(spark);
        default -> throw new IllegalArgumentException("Unknown part " + part);
      }
    }
  }

  private static void memory(SparkSession spark) {
    for (int share : List.of(10, 1)) {
      for (Workloads.Workload workload :
          List.of(
              Workloads.dense(spark, 1_000_000 / share, 4),
              Workloads.sparse(spark, 2_000_000 / share, 1 << 18))) {
        long[] megabytes =
            Meter.live(
                () -> workload.fixed().fit(workload.data()),
                () ->
                    Arrays.stream(spark.sparkContext().getRDDStorageInfo())
                        .filter(info -> info.name().equals("prestoml blocks"))
                        .mapToLong(info -> info.memSize())
                        .sum());
        print(
            "one fit of %,d %s rows: peak %d MB; %d MB beside the cached blocks",
            workload.data().count(),
            workload.standardization() ? "dense" : "sparse",
            megabytes[0],
            megabytes[1]);
      }
      spark.catalog().clearCache();
    }
  }

  private static void wide(SparkSession spark) {
    Workloads.Workload workload = Workloads.sparse(spark, 500_000, 1 << 20);
    fit("tuned, 2^20 hashed columns, 500,000 rows", () -> workload.tuned().fit(workload.data()));
  }

  private static void fit(String name, Supplier<PrestoModel> work) {
    Meter.Reading<PrestoModel> fit = Meter.once(work);
    print(
        "%s: %.1f s, %d passes, converged %s, heap %s of %d MB",
        name,
        fit.seconds(),
        fit.result().summary().passes(),
        fit.result().summary().converged(),
        fit.heap(),
        Runtime.getRuntime().maxMemory() >> 20);
  }

  private static void spill(SparkSession spark) {
    long rows = 2 * Runtime.getRuntime().maxMemory() / 800;
    Workloads.Workload workload = Workloads.dense(spark, rows, 4);
    fit(
        "one fit, " + rows + " dense rows, twice the heap",
        () -> workload.fixed().fit(workload.data()));
  }

  private static void small(SparkSession spark) {
    Dataset<Row> data =
        Simulations.sparseDifferences(spark, 2500, 1.0 / 3, new double[] {0, 3, 5}, 1)
            .select("features", "label")
            .cache();
    Runnable tuned = () -> new PrestoClassifier().fit(data);
    Runnable multinomial = () -> new LogisticRegression().fit(data);
    Meter.typical(15, tuned);
    Meter.typical(15, multinomial);
    double ours = Meter.typical(15, tuned);
    double theirs = Meter.typical(15, multinomial);
    print(
        "2,500 x 10: tuned fit %.3f s, one multinomial fit %.3f s, ratio %.2f",
        ours, theirs, ours / theirs);
  }

  private static void stages(SparkSession spark) {
    double[] seconds =
        Stream.of(4, 20)
            .mapToDouble(
                stages -> {
                  double pass =
                      PassCost.of(Workloads.dense(spark, 1_000_000, stages).data()).passSeconds();
                  spark.catalog().clearCache();
                  return pass;
                })
            .toArray();
    print(
        "one pass: K = 4 %.3f s, K = 20 %.3f s, ratio %.2f",
        seconds[0], seconds[1], seconds[1] / seconds[0]);
  }

  private static void serving(SparkSession spark) {
    for (Workloads.Workload workload :
        List.of(Workloads.dense(spark, 50_000, 4), Workloads.sparse(spark, 50_000, 1 << 18))) {
      Scorer scorer = Scorer.fromJson(workload.fixed().fit(workload.data()).toJson());
      LogisticRegressionModel peer = workload.peer().setMaxIter(5).fit(workload.data());
      List<Vector> rows =
          workload.data().takeAsList(2000).stream().map(row -> row.<Vector>getAs(0)).toList();
      double ours =
          latency(
              rows,
              x ->
                  (x instanceof SparseVector s
                          ? scorer.score(s.indices(), s.values())
                          : scorer.score(x.toArray()))
                      .probabilities()[3]);
      double theirs = latency(rows, x -> peer.predictProbability(x).apply(3));
      print(
          "%d features: Scorer %.0f ns, multinomial predictProbability %.0f ns, ratio %.2f",
          rows.get(0).size(), ours, theirs, ours / theirs);
    }
  }

  static <T> double latency(List<T> rows, ToDoubleFunction<T> score) {
    Runnable all =
        () -> {
          if (!(rows.stream().mapToDouble(score).sum() > 0)) {
            throw new IllegalStateException("The scores are not probabilities.");
          }
        };
    Meter.typical(500, all);
    return Meter.typical(500, all) * 1e9 / rows.size();
  }

  @com.google.errorprone.annotations.FormatMethod
  static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
