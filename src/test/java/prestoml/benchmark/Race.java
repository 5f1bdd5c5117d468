package prestoml.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.model.Reach;
import prestoml.testing.Processes;
import prestoml.testing.Sparks;

/**
 * From the million-row ad log to a saved model, and on to the scores of fresh rows, beside each
 * rival.
 */
record Race(WholeProcesses processes) {
  /** The seeds of the effects. A plus plants a pair. */
  private static final String WORLDS = System.getProperty("benchmark.worlds", "7,8,9+");

  private static final Path LIGHTGBM =
      WholeProcesses.BIN.resolveSibling("src/test/python/lightgbm_defaults.py");

  void run() throws IOException, InterruptedException {
    boolean lightGbm = hasLightGbm();
    if (!lightGbm) {
      Benchmark.print("LightGBM is left out: $PYTHON cannot import lightgbm, pandas and pyarrow.");
    }
    for (String world : WORLDS.split(",", -1)) {
      Benchmark.print("-- world %s", world);
      run(
          new AdLog(1_000_000, 1, 1, world.endsWith("+")),
          Long.parseLong(world.replace("+", "")),
          lightGbm);
    }
  }

  private static boolean hasLightGbm() throws InterruptedException {
    try {
      return new ProcessBuilder(WholeProcesses.PYTHON, "-c", "import lightgbm, pandas, pyarrow")
              .start()
              .waitFor()
          == 0;
    } catch (IOException noPython) {
      return false;
    }
  }

  private void run(AdLog shape, long world, boolean lightGbm)
      throws IOException, InterruptedException {
    Path log = shape.write(file("log.csv"), world, false);
    Path fresh = shape.write(file("fresh.csv"), world, true);
    Run train = processes.fit(WholeProcesses.LAUNCHER, "train", log, WholeProcesses.STAGES);
    Run reported =
        processes.fit(
            WholeProcesses.LAUNCHER,
            "train",
            log,
            WholeProcesses.STAGES,
            "--report=" + file("report.html"));
    Run predict = processes.predict(WholeProcesses.LAUNCHER, fresh, "ours.parquet");
    Run stock = stock("train", log, file("stock"));
    WholeProcesses.compare("train, 1,000,000 rows", train, "stock pipeline", stock);
    WholeProcesses.compare("train, with the held-out fit", reported, "stock pipeline", stock);
    WholeProcesses.compare(
        "predict to Parquet",
        predict,
        "stock pipeline",
        stock("predict", fresh, file("stock"), file("stock.parquet")));
    List<String> scored = new ArrayList<>(List.of("ours", "stock"));
    if (lightGbm) {
      WholeProcesses.compare(
          "train",
          train,
          "LightGBM",
          Run.of("", WholeProcesses.PYTHON, LIGHTGBM, "train", log, file("lightgbm")));
      WholeProcesses.compare(
          "predict",
          predict,
          "LightGBM",
          Run.of(
              "",
              WholeProcesses.PYTHON,
              LIGHTGBM,
              "predict",
              fresh,
              file("lightgbm"),
              file("lightgbm.parquet")));
      scored.add("lightgbm");
    }
    if (WholeProcesses.OTHER.isPresent()) {
      Path other = WholeProcesses.OTHER.get();
      WholeProcesses.compare(
          "train",
          train,
          "other checkout",
          processes.fit(other, "train", log, WholeProcesses.STAGES));
      WholeProcesses.compare(
          "predict", predict, "other checkout", processes.predict(other, fresh, "other.parquet"));
      scored.add("other");
    }
    try (SparkSession spark = Sparks.builder().master("local[*]").getOrCreate()) {
      scored.forEach(
          name ->
              Benchmark.print(
                  "unexplained, %s: %.3f",
                  name, unexplained(spark.read().parquet(file(name + ".parquet").toString()))));
    }
  }

  private Path file(String name) {
    return processes.folder().resolve(name);
  }

  /** A purchase's log loss beyond the truth's own, over that of the best constant. */
  private static double unexplained(Dataset<Row> scored) {
    Row means =
        scored
            .selectExpr("double(truth) as t", "least(greatest(p_buy, 1e-12), 1 - 1e-12) as p")
            .selectExpr(
                "avg(t)",
                "-avg(t * ln(t) + (1 - t) * ln(1 - t))",
                "-avg(t * ln(p) + (1 - t) * ln(1 - p))")
            .first();
    return (means.getDouble(2) - means.getDouble(1))
        / (Reach.entropy(means.getDouble(0)) - means.getDouble(1));
  }

  private static Run stock(Object... arguments) throws IOException, InterruptedException {
    return Run.of(
        "",
        Stream.concat(
                Stream.of(
                    Processes.JAVA,
                    "@" + WholeProcesses.BIN.resolve("jvm.options"),
                    WholeProcesses.HEAP,
                    "-cp",
                    System.getProperty("java.class.path"),
                    StockPipeline.class.getName()),
                Stream.of(arguments))
            .toArray());
  }
}
