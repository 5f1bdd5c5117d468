package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.FunnelModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;
import prestoml.util.Text;

/** Refreshing, intervals and explanations on the command line. */
@Tag("slow")
class DailyTest {
  private Cases cases;
  private Path model;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) {
    cases = new Cases(folder);
    model = folder.resolve("model");
  }

  @Test
  void aModelIsRefreshedInPlaceAndAFailureLeavesItWhole() throws IOException {
    Path day = cases.write("a.csv", Shop.csv());
    cases.train(day, Shop.OUTCOME).succeeded();
    assertThat(
            cases
                .train(
                    cases.write("b.csv", Shop.csv().replace("Oslo", "Turku")), "--refresh", model)
                .succeeded()
                .out())
        .contains("refresh 1;");
    assertThat(cases.scorer().features()).contains("city=Oslo", "city=Turku");
    byte[] saved = Files.readAllBytes(model.resolve("data/model.json.gz"));
    cases
        .train(cases.write("c.csv", Shop.withLine(7, "call us,Oslo,0.5,1,0")), "--refresh", model)
        .refused("Line 7");
    cases.train(day, "--refresh", model, "--stages=click").refused("The stages are");
    cases.train(day, Shop.OUTCOME, "--forgetting-factor=0.5").refused("--refresh");
    assertThat(model.resolve("data/model.json.gz")).hasBinaryContent(saved);
    cases.fit(day, Shop.OUTCOME).succeeded();
    cases.train(day, "--refresh", model).refused("'prestoml fit'");
    cases.predict(day, "--interval=0.9").refused("'prestoml train'");
  }

  @Test
  void eventsAreRefreshedAsTheyWereAssembled() {
    cases
        .train("long_events.csv", "--events=event", "--order=view,cart,order", "--id=visit_id")
        .succeeded();
    cases
        .train("long_events.csv", "--refresh", model)
        .refused("already learned", "--allow-repeats");
    assertThat(
            cases
                .train(
                    "long_events.csv",
                    "--refresh",
                    model,
                    "--forgetting-factor=0.5",
                    "--allow-repeats")
                .succeeded()
                .out())
        .contains("of 100 journeys");
    assertThat(FunnelModel.load(model.toString()).summary().stageWeights())
        .containsExactly(90, 30, 30);
    assertThat(cases.predict("long_events.csv").succeeded().out()).contains("of 100 journeys");
  }

  @Test
  void scoresComeWithIntervalsAndReasons() throws IOException {
    Path day = cases.write("a.csv", Shop.csv());
    cases.train(day, Shop.OUTCOME).succeeded();
    cases.predict(day, "--interval=0.9", "--explain=buy").succeeded();
    Scorer scorer = cases.scorer().withIntervalLevel(0.9);
    assertThat(cases.scored())
        .hasSize(200)
        .allSatisfy(
            row -> {
              assertThat(Double.parseDouble(row.get("low_click")))
                  .isCloseTo(scorer.score(row).reachLow()[0], within(1e-12));
              assertThat(Double.parseDouble(row.get("high_buy")))
                  .isCloseTo(scorer.score(row).reachHigh()[1], within(1e-12));
              assertThat(
                      Naive.sigmoid(
                          row.keySet().stream()
                              .filter(name -> name.startsWith("why_"))
                              .mapToDouble(name -> Double.parseDouble(row.get(name)))
                              .sum()))
                  .isCloseTo(Double.parseDouble(row.get("reach_buy")), within(1e-12));
            });
    cases.predict(day, "--explain=none").refused("'click', 'buy'");
    cases.predict(day, "--interval=90").refused("0.9");
    for (String topic : List.of("importance", "effects", "changes")) {
      Cli.run(
              "explain",
              topic,
              "--model",
              model,
              "--output",
              cases.folder().resolve("out.csv"),
              "--overwrite")
          .succeeded();
      assertThat(cases.scored())
          .anyMatch(row -> row.get("column").equals("city") && row.get("stage").equals("buy"));
    }
  }

  @Test
  void anEmptyStageIsNamedInTheUsersWords() {
    for (Cli run :
        cases.both("long_events.csv", "--label=event", "--order=view,cart,checkout,order")) {
      run.refused("'checkout'");
      assertThat(run.err()).doesNotContain("prestoml_", "stage 2");
    }
  }

  /**
   * Ten visits a day, from one day of January up to another, of which three buy on the next day.
   */
  private Path days(int from, int to) throws IOException {
    return cases.write(
        "days.csv",
        "x,seen,bought\n"
            + IntStream.range(10 * from, 10 * to)
                .mapToObj(
                    i -> {
                      java.time.LocalDate day = java.time.LocalDate.of(2025, 1, i / 10);
                      return i % 3
                          + ","
                          + day
                          + ","
                          + (i % 10 < 3 && i / 10 + 1 < to ? day.plusDays(1) : "")
                          + "\n";
                    })
                .collect(Collectors.joining()));
  }

  @Test
  void overlappingLogsCountEachJourneyOnce() throws IOException {
    cases
        .train(days(1, 11), "--stages=bought", "--time=seen", "--window=2d", "--features=x")
        .succeeded();
    for (int end : new int[] {12, 14}) {
      cases.train(days(end - 6, end), "--refresh", model, "--newly-closed").succeeded();
    }
    assertThat(FunnelModel.load(model.toString()).summary().stageWeights()).containsExactly(77, 33);
    cases.train(days(8, 14), "--refresh", model, "--newly-closed").refused("No journey has closed");
    cases.train(days(14, 15), "--refresh", model).refused("--newly-closed");
    cases.train(days(9, 15), "--refresh", model, "--window=1d").refused("windows");
    assertThat(cases.train(days(9, 15), "--refresh", model).succeeded().err())
        .contains("30 rows are no later", "count twice");
  }

  @Test
  void aRefreshIsAsStrictAsItsModel() throws IOException {
    cases.train(cases.write("a.csv", Shop.csv()), Shop.OUTCOME, "--strict").succeeded();
    cases
        .train(cases.write("b.csv", Shop.withLine(2, "5,Oslo,0.5,0,1")), "--refresh", model)
        .refused("Strict");
  }

  @Test
  void aModelOfVersionThreeGoesOnFromWhereItsLogEnded() throws IOException {
    String events =
        IntStream.range(26, 32)
            .mapToObj(day -> Text.format("v%d,%d/01/2025 20:00,NA,Oslo,%d,view\n", day, day, day))
            .collect(Collectors.joining());
    Path earlier = Path.of("src", "test", "resources", "formats", "3", "funnel");
    Sparks.session();
    double before =
        Arrays.stream(FunnelModel.load(earlier.toString()).summary().stageWeights()).sum();

    cases
        .train(
            cases.write("a.csv", "visit,time,region,city,price,event\n" + events),
            "--refresh",
            earlier,
            "--newly-closed")
        .succeeded();

    // Its log ended on the 29th at 18:11, and the window is a day: the 28th to the 30th are new.
    assertThat(Arrays.stream(FunnelModel.load(model.toString()).summary().stageWeights()).sum())
        .isEqualTo(before + 3);
  }

  @Test
  void predictSaysWhenTheModelIsOld() throws IOException {
    cases.train(days(1, 11), "--stages=bought", "--time=seen").succeeded();
    assertThat(cases.predict(days(11, 14)).succeeded().err()).doesNotContain("warning");
    assertThat(cases.predict(days(11, 30)).succeeded().err())
        .contains("The model is old", "2025-01-10");
  }
}
