package prestoml.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import prestoml.format.PortableModel;
import prestoml.scoring.Scorer;

/** The invented exports in the tests' resources, and commands on them in one folder. */
record Cases(Path folder) {
  static final List<String> C = List.of("--counts", "views,clicks,orders");
  static final List<String> L = List.of("--label", "stage");

  static Path file(String name) {
    return Path.of("src", "test", "resources", "cases", name);
  }

  Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  Cli fit(Object input, Object... flags) {
    return Cli.fit(folder, input instanceof String name ? file(name) : input, flags);
  }

  Cli train(Object input, Object... flags) {
    return Cli.run(
        "train",
        input instanceof String name ? file(name) : input,
        List.of(flags),
        "--model",
        folder.resolve("model"),
        "--json",
        folder.resolve("model.json"),
        "--overwrite");
  }

  /** Runs fit and then train. */
  List<Cli> both(Object input, Object... flags) {
    return List.of(fit(input, flags), train(input, flags));
  }

  Cli predict(Object input, Object... flags) {
    return Cli.run(
        "predict",
        input instanceof String name ? file(name) : input,
        List.of(flags),
        "--model",
        folder.resolve("model"),
        "--output",
        folder.resolve("out.csv"),
        "--overwrite");
  }

  Cli evaluate(Object input, Object... flags) {
    return Cli.run(
        "evaluate",
        input instanceof String name ? file(name) : input,
        List.of(flags),
        "--model",
        folder.resolve("model"));
  }

  List<Map<String, String>> scored() {
    return Cli.records(folder.resolve("out.csv"));
  }

  double[] scored(String column) {
    return scored().stream().mapToDouble(row -> Double.parseDouble(row.get(column))).toArray();
  }

  PortableModel model() throws IOException {
    return Cli.model(folder);
  }

  Scorer scorer() throws IOException {
    return Scorer.load(folder.resolve("model.json"));
  }
}
