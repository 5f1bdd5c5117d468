package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.data.Table;
import prestoml.files.Source;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;
import prestoml.workflow.Predictions;
import prestoml.workflow.SavedModels;
import prestoml.workflow.TableModel;

/** Choosing rows with --where, and inputs of many files. */
@Tag("slow")
class RowsOfFilesTest {
  @TempDir static Path folder;
  private static Path days;
  private static Path model;

  @BeforeAll
  static void fitOnFourDays() throws IOException {
    days = folder.resolve("days");
    for (int day = 1; day <= 4; day++) {
      Files.writeString(
          Files.createDirectories(days.resolve("day=2025-01-0" + day)).resolve("log.csv"),
          Shop.withColumn("zip", (i, row) -> "00" + (700 + i)));
    }
    Cli.fit(folder, days, Shop.OUTCOME, "--drop=zip,day").succeeded();
    model = folder.resolve("model");
  }

  static Stream<Arguments> conditions() {
    Predicate<List<String>> dear = row -> Double.parseDouble(row.get(0)) > 900;
    return Stream.of(
        Arguments.of("day between '2025-01-02' and '2025-01-03'", 400),
        Arguments.of(
            "PRICE > 900 and day = '2025-01-04'", Shop.rows().stream().filter(dear).count()),
        Arguments.of("zip like '0071%'", 40));
  }

  @ParameterizedTest
  @MethodSource("conditions")
  void aConditionSeesNumbersAsNumbersAndTheOutputKeepsTheirText(String condition, long rows) {
    Path output = folder.resolve("some.csv");
    Cli.run(
            "predict",
            days,
            "--where",
            condition,
            "--model",
            model,
            "--output",
            output,
            "--overwrite")
        .succeeded();
    assertThat(Cli.records(output))
        .hasSize((int) rows)
        .allMatch(row -> row.get("price").matches("\\d+\\.\\d\\d"));
  }

  @Test
  void textIsNeverCastInSilence() {
    Sparks.session().conf().set("spark.sql.ansi.enabled", "false");
    try {
      Cli.run("evaluate", days, "--model", model, "--where", "city > 1 or price > 0")
          .refused("condition", "cast");
    } finally {
      Sparks.session().conf().unset("spark.sql.ansi.enabled");
    }
  }

  @Test
  void aBadConditionIsNamed() {
    Cli.run("evaluate", days, "--model", model, "--where", "prize > 1")
        .refused("condition", "prize");
    Cli.run("evaluate", days, "--model", model, "--where", "day >").refused("condition", "Syntax");
    Cli.run("evaluate", days, "--model", model, "--where", "city > 1").refused("condition", "cast");
    Cli.run("evaluate", days, "--model", model, "--where", "day > '2030-01-01'")
        .refused("where day >", "no rows");
  }

  @Test
  void rowsAreSortedOnlyForAnOutputThatKeepsTheirOrder() throws IOException {
    Table table =
        Source.resolve(days.toString(), new Configuration())
            .open(Sparks.session(), List.of(), Usual.DETECT);
    TableModel saved = SavedModels.load(model.toString(), new Configuration(), Sparks::session);
    for (boolean ordered : new boolean[] {true, false}) {
      String plan =
          Predictions.of(
                  saved,
                  saved.outputs(OptionalDouble.empty(), Optional.empty()),
                  table,
                  ordered,
                  warning -> {})
              .scored()
              .queryExecution()
              .toString();
      assertThat(plan.contains("Exchange")).isEqualTo(ordered);
    }
  }

  @Test
  void theFirstShortLineOfManyFilesIsFoundByTasks(@TempDir Path many) throws IOException {
    String rest = Shop.csv().substring(Shop.csv().indexOf('\n') + 1);
    // Past the sample, which is all that the driver reads.
    String late = Shop.csv() + rest.repeat(1 + (4 << 20) / rest.length());
    for (int file = 0; file < 6; file++) {
      Files.writeString(many.resolve(file + ".csv"), file < 4 ? Shop.csv() : late + "1,Oslo\n");
    }
    Cli.run("train", many, Shop.OUTCOME, "--model", folder.resolve("never"))
        .refused("Line " + (late.lines().count() + 1) + " of 4.csv");
  }

  @Test
  void commandsUseAFileSystemThatOnlyTheSessionKnows() {
    String link = "fs.viewfs.mounttable.days.link./all";
    Sparks.session().conf().set(link, folder.toUri().toString());
    try {
      Cli.run(
              "predict",
              "viewfs://days/all/days",
              "--model",
              "viewfs://days/all/model",
              "--output",
              "viewfs://days/all/mounted.csv")
          .succeeded();
    } finally {
      Sparks.session().conf().unset(link);
    }
    assertThat(Cli.records(folder.resolve("mounted.csv"))).hasSize(800);
  }
}
