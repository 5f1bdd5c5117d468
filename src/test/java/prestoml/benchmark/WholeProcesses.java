package prestoml.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Commands as a user runs them, each in a new JVM, on files in a scratch folder. */
record WholeProcesses(Path folder) {
  static final String HEAP = "-Xmx4g";
  static final String STAGES = "--stages=" + String.join(",", AdLog.STAGES);
  static final Path BIN = Path.of(System.getProperty("benchmark.root", "."), "bin");
  static final Path LAUNCHER = BIN.resolve("prestoml");
  static final String PYTHON = System.getenv().getOrDefault("PYTHON", "python3");

  /** The launcher of another checkout to compare with, if one is named. */
  static final Optional<Path> OTHER =
      Optional.ofNullable(System.getProperty("benchmark.other"))
          .map(root -> Path.of(root, "bin", "prestoml"));

  /** Lets the launchers build whatever they lack, so that no timed run does. */
  static WholeProcesses in(Path folder) throws IOException, InterruptedException {
    for (Path launcher : Stream.concat(Stream.of(LAUNCHER), OTHER.stream()).toList()) {
      Run.of(
          "",
          launcher,
          "simulate",
          "--rows=10",
          "--overwrite",
          "--output",
          folder.resolve("first.csv"));
    }
    return new WholeProcesses(folder);
  }

  /** The Python Scorer, with $PYTHON. */
  void besideLightGbm() throws IOException, InterruptedException {
    Path log = AdLog.of(1_000_000).write(folder.resolve("log.csv"));
    Path json = folder.resolve("model.json");
    fit(LAUNCHER, "train", log, STAGES, "--json=" + json);
    ProcessBuilder python =
        new ProcessBuilder(
            PYTHON,
            BIN.resolveSibling("src/test/python/serving_benchmark.py").toString(),
            log.toString(),
            json.toString());
    python.environment().put("PYTHONPATH", BIN.resolveSibling("src/main/python").toString());
    if (python.inheritIO().start().waitFor() != 0) {
      throw new IllegalStateException("The part needs a $PYTHON that has lightgbm and pandas.");
    }
  }

  void scaling() throws IOException, InterruptedException {
    Run base = train(AdLog.of(1_000_000), "log.csv");
    compare("train, gzipped", train(AdLog.of(1_000_000), "log.csv.gz"), "plain", base);
    compare("train, 10,000,000 rows", train(AdLog.of(10_000_000), "log.csv"), "1,000,000", base);
    compare(
        "train, 100,000 rows of 330 columns",
        train(new AdLog(100_000, 10, 1, false), "log.csv"),
        "33 columns",
        train(AdLog.of(100_000), "log.csv"));
  }

  void tuning() throws IOException, InterruptedException {
    Path log = AdLog.of(100_000).write(folder.resolve("log.csv"));
    Run ours = fit(LAUNCHER, "fit", log, STAGES);
    Path sampled = new AdLog(300_000, 1, 0.1, false).write(folder.resolve("sampled.csv"));
    compare(
        "fit, 300,000 rows with a tenth of stage 0",
        fit(LAUNCHER, "fit", sampled, STAGES, "--weight-col=w"),
        "100,000 rows",
        ours);
    if (OTHER.isPresent()) {
      Run theirs = fit(OTHER.get(), "fit", log, STAGES);
      compare("fit, 100,000 rows", ours, "other checkout", theirs);
      String chosen = "regParam (\\S+), chosen";
      Benchmark.print(
          "regParam %s and %s", ours.said(chosen).orElseThrow(), theirs.said(chosen).orElseThrow());
    }
  }

  void tinyFile() throws IOException, InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    Path file =
        Files.writeString(
            folder.resolve("tiny.csv"),
            random
                .ints(120, 100, 4000)
                .mapToObj(
                    cents ->
                        cents / 100.0
                            + (random.nextBoolean() ? ",phone," : ",tablet,")
                            + random.nextInt(7) / 3)
                .collect(Collectors.joining("\n", "price,device,stage\n", "\n")));
    Run train = fit(LAUNCHER, "train", file, "--label=stage");
    Run predict = predict(LAUNCHER, file, "scored.csv");
    if (OTHER.isPresent()) {
      compare(
          "train, 120 rows",
          train,
          "other checkout's fit",
          fit(OTHER.get(), "fit", file, "--label=stage"));
      compare("predict", predict, "other checkout", predict(OTHER.get(), file, "scored.csv"));
    } else {
      Benchmark.print("train, 120 rows: %s%npredict: %s", train, predict);
    }
  }

  private Run train(AdLog log, String name) throws IOException, InterruptedException {
    return fit(LAUNCHER, "train", log.write(folder.resolve(name)), STAGES);
  }

  Run fit(Path launcher, String command, Path file, String... flags)
      throws IOException, InterruptedException {
    return Run.of(
        HEAP,
        Stream.concat(
                Stream.of(launcher, command, file, "--overwrite", "--model", model(launcher)),
                Stream.of(flags))
            .toArray());
  }

  private Path model(Path launcher) {
    return folder.resolve(launcher.equals(LAUNCHER) ? "model" : "other-model");
  }

  /** With the model that this launcher fitted last. */
  Run predict(Path launcher, Path file, String output) throws IOException, InterruptedException {
    return Run.of(
        HEAP,
        launcher,
        "predict",
        file,
        "--overwrite",
        "--model",
        model(launcher),
        "--output",
        folder.resolve(output));
  }

  static void compare(String name, Run ours, String peer, Run theirs) {
    Benchmark.print(
        "%s: %s%n  %s: %s%n  ratio %.2f",
        name, ours, peer, theirs, ours.seconds() / theirs.seconds());
  }
}
