package prestoml.benchmark;

import static org.apache.spark.sql.functions.col;

import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;

/** PRESTO beside Spark's LogisticRegression on one workload. */
final class Comparison {
  private final SparkSession spark;
  private final Function<Long, Workloads.Workload> workloads;
  private final long rows;

  Comparison(SparkSession spark, Function<Long, Workloads.Workload> workloads, long rows) {
    this.spark = spark;
    this.workloads = workloads;
    this.rows = rows;
  }

  void run() {
    Workloads.Workload tenth = workloads.apply(rows / 10);
    warmUp(tenth);
    Meter.Reading<PrestoModel> small = Meter.median(3, () -> tenth.fixed().fit(tenth.data()));
    spark.catalog().clearCache();

    Workloads.Workload full = workloads.apply(rows);
    Meter.Reading<PrestoModel> one = Meter.median(3, () -> full.fixed().fit(full.data()));
    describe("PRESTO, one fit", one, full);
    Benchmark.print(
        "  ten times the rows costs %.1f times the time (a tenth: %.2f s, heap %s)",
        one.seconds() / small.seconds(), small.seconds(), small.heap());
    Meter.Reading<PrestoModel> tuned = Meter.once(() -> full.tuned().fit(full.data()));
    describe("PRESTO, tuned", tuned, full);
    Meter.Reading<PrestoModel> learned = Meter.once(() -> full.learned().fit(full.data()));
    Benchmark.print(
        "PRESTO, learned: %.2f s, %d passes, converged %s, heap %s",
        learned.seconds(),
        learned.result().summary().passes(),
        learned.result().summary().converged(),
        learned.heap());

    Fits ours = new Fits(one.seconds(), tuned.seconds(), learned.seconds());

    PassCost pass = PassCost.of(full.data());
    Benchmark.print(
        "one pass %.3f s, summing the blocks %.3f s, ratio %.2f; cache over raw values and indices %.2f",
        pass.passSeconds(),
        pass.sumSeconds(),
        pass.passSeconds() / pass.sumSeconds(),
        pass.cachedOverRaw());
    transform(one.result(), full.peer().setMaxIter(1).fit(full.data()), full.data());
    // With two stages PRESTO has the peer's objective, and solves it tightly far sooner.
    peer(
        "last stage only",
        full.peer(),
        lastStage(full),
        ours,
        OptionalDouble.of(full.fixed().setTol(1e-8).fit(lastStage(full)).summary().objective()));
    if (!Boolean.getBoolean("benchmark.skipMultinomial")) {
      peer(
          "multinomial",
          full.peer(),
          full.data(),
          ours,
          Boolean.getBoolean("benchmark.multinomialGap")
              ? OptionalDouble.of(
                  objective(full.peer().setTol(1e-12).setMaxIter(500).fit(full.data())))
              : OptionalDouble.empty());
    }
  }

  /** The seconds of each kind of fit. */
  private record Fits(double one, double tuned, double learned) {}

  private static void warmUp(Workloads.Workload workload) {
    workload.tuned().setNumRegParams(6).setRegParamMinRatio(0.1).fit(workload.data());
    workload.learned().fit(workload.data());
    workload.peer().setMaxIter(3).fit(workload.data());
    workload.peer().setMaxIter(5).fit(lastStage(workload));
  }

  private static Dataset<Row> lastStage(Workloads.Workload workload) {
    return workload.data().withColumn("label", col("label").equalTo(3).cast("double"));
  }

  private static void describe(
      String name, Meter.Reading<PrestoModel> fit, Workloads.Workload workload) {
    PrestoSummary summary = fit.result().summary();
    double tight =
        workload
            .tuned()
            .setRegParam(summary.regParam())
            .setTol(1e-8)
            .fit(workload.data())
            .summary()
            .objective();
    Benchmark.print(
        "%s: %.2f s, %d passes, gap %.1e, heap %s (regParam %.2g, %d nonzero differences, %d grid values) %s",
        name,
        fit.seconds(),
        summary.passes(),
        summary.objective() / tight - 1,
        fit.heap(),
        summary.regParam(),
        fit.result().differenceMatrix().numNonzeros(),
        summary.regParams().length,
        String.join(" ", summary.warnings()));
  }

  private static void peer(
      String name, LogisticRegression peer, Dataset<Row> data, Fits ours, OptionalDouble tight) {
    Meter.Reading<LogisticRegressionModel> fit = Meter.once(() -> peer.fit(data));
    String gap =
        tight.isEmpty()
            ? "not measured"
            : String.format(Locale.ROOT, "%.1e", objective(fit.result()) / tight.getAsDouble() - 1);
    Benchmark.print(
        "%s: %.2f s, %d iterations, gap %s, heap %s; one fit is %.1fx faster, the tuned fit costs %.2f of it and the learned fit %.2f",
        name,
        fit.seconds(),
        fit.result().summary().totalIterations(),
        gap,
        fit.heap(),
        fit.seconds() / ours.one,
        ours.tuned / fit.seconds(),
        ours.learned / fit.seconds());
  }

  private static double objective(LogisticRegressionModel model) {
    double[] history = model.summary().objectiveHistory();
    return history[history.length - 1];
  }

  private static void transform(
      PrestoModel model, LogisticRegressionModel peer, Dataset<Row> data) {
    double[] seconds =
        Stream.of(model, peer)
            .mapToDouble(
                stage ->
                    Meter.typical(
                        5,
                        () ->
                            stage
                                .transform(data)
                                .drop("features")
                                .write()
                                .format("noop")
                                .mode("overwrite")
                                .save()))
            .toArray();
    Benchmark.print(
        "transform, every output column: %.2f s, multinomial's %.2f s, ratio %.2f",
        seconds[0], seconds[1], seconds[0] / seconds[1]);
  }
}
