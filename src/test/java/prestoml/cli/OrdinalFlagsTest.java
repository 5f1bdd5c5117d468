package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.scoring.Scorer;

@Tag("slow")
class OrdinalFlagsTest {
  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"train", "fit"})
  void anOffsetGoesFromTheFileToEveryScore(String command) throws IOException {
    Path input = file("shop.csv", Shop.csv());
    Path model = folder.resolve("model");
    Path json = folder.resolve("model.json");
    assertThat(
            Cli.run(
                    command,
                    input,
                    Shop.OUTCOME,
                    "--offset",
                    "rate",
                    // The mean over a level's unknown effect is not quite in proportion to the
                    // odds.
                    command.equals("train") ? List.of("--drop", "city") : List.of(),
                    "--model",
                    model,
                    "--json",
                    json)
                .succeeded()
                .out())
        .containsPattern("rate +offset");

    Path output = folder.resolve("scored.csv");
    Cli.run(
            "predict",
            file("new.csv", "price;city;rate\n900;Oslo;0\n900;Oslo;-1,5\n"),
            "--model",
            model,
            "--output",
            output)
        .succeeded();
    double[] reach =
        Cli.records(output).stream()
            .mapToDouble(row -> Double.parseDouble(row.get("reach_buy")))
            .toArray();
    assertThat(reach[1] / (1 - reach[1]))
        .isCloseTo(Math.exp(-1.5) * reach[0] / (1 - reach[0]), within(1e-9));
    assertThat(
            Scorer.load(json)
                .score(Map.of("price", 900, "city", "Oslo", "rate", -1.5))
                .reachProbabilities()[1])
        .isCloseTo(reach[1], within(1e-9));

    Cli.run("evaluate", input, "--model", model).succeeded();
    Cli.run(
            "predict",
            file("gap.csv", "price,city,rate\n9,Oslo,0\n9,Oslo,\n"),
            "--model",
            model,
            "--output",
            output,
            "--overwrite")
        .refused("ine 3", "no offset in column 'rate'");
    if (command.equals("train")) {
      assertThat(
              Cli.run(
                      "train",
                      input,
                      "--refresh",
                      model,
                      "--allow-repeats",
                      "--model",
                      model,
                      "--overwrite")
                  .succeeded()
                  .out())
          .containsPattern("rate +offset");
    }
  }

  @ParameterizedTest
  @CsvSource({"probit, z-score shift", "cloglog, hazard ratio"})
  void anEffectIsNoOddsRatioUnderAnotherLink(String link, String name) throws IOException {
    Cli fit =
        Cli.fit(
                folder,
                file("shop.csv", Shop.csv()),
                Shop.OUTCOME,
                "--link",
                link,
                "--feature-signs",
                "price=1")
            .succeeded();
    assertThat(fit.out()).contains(name, link + " link").doesNotContain("odds");
    assertThat(Cli.model(folder).link()).isEqualTo(link);
    // Dear goods sell less there, so the limit binds.
    assertThat(
            Arrays.stream(Cli.model(folder).coefficients()).mapToDouble(line -> line[0]).toArray())
        .containsOnly(0);
  }

  @Test
  void whatACommandCannotDoIsRefusedByName() throws IOException {
    Path input = file("shop.csv", Shop.csv());
    Cli.run("compare", input, Shop.OUTCOME, "--offset", "rate")
        .refused("--offset does not go with");
    Cli.fit(folder, input, Shop.OUTCOME, "--feature-signs", "city=1")
        .refused("'city' is a category");
    Cli.fit(folder, input, Shop.OUTCOME, "--link", "cauchit").refused("--link cannot be");
  }
}
