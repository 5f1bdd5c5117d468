package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import prestoml.format.PortableModel;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** Runs the command line inside the tests' JVM, on their Spark session. */
record Cli(int status, String out, String err) {
  static Cli run(Object... args) {
    Sparks.session();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    try (Session session =
        new Session(new PrintWriter(out, true), new PrintWriter(err, true), false)) {
      int status = Main.run(session, words(List.of(args)).toArray(String[]::new));
      return new Cli(status, out.toString(), err.toString());
    } finally {
      Sparks.session().catalog().clearCache();
    }
  }

  private static Stream<String> words(Object arg) {
    return arg instanceof List<?> list
        ? list.stream().flatMap(Cli::words)
        : Stream.of(arg.toString());
  }

  Cli succeeded() {
    assertThat(status).as(err).isZero();
    return this;
  }

  void refused(String... phrases) {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(err).contains(phrases).doesNotContain("\tat ");
  }

  /** Fits into {@code folder/model} and {@code folder/model.json}, at a fixed penalty. */
  static Cli fit(Path folder, Object input, Object... flags) {
    return run(
        "fit",
        input,
        List.of(flags),
        "--reg-param",
        "0.002",
        "--tol",
        "1e-9",
        "--model",
        folder.resolve("model"),
        "--json",
        folder.resolve("model.json"),
        "--overwrite");
  }

  static PortableModel model(Path folder) throws IOException {
    return PortableModel.fromJson(Files.readString(folder.resolve("model.json")));
  }

  static void assertSame(PortableModel actual, PortableModel expected) {
    assertThat(actual.features()).isEqualTo(expected.features());
    assertThat(Naive.flat(actual.intercepts(), actual.coefficients()))
        .containsExactly(Naive.flat(expected.intercepts(), expected.coefficients()), within(1e-6));
  }

  /** A CSV file's records, by column name. */
  static List<Map<String, String>> records(Path file) {
    com.univocity.parsers.csv.CsvParserSettings settings =
        new com.univocity.parsers.csv.CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.setCommentProcessingEnabled(false);
    return new com.univocity.parsers.csv.CsvParser(settings)
        .parseAllRecords(file.toFile(), StandardCharsets.UTF_8).stream()
            .map(record -> record.toFieldMap())
            .toList();
  }
}
