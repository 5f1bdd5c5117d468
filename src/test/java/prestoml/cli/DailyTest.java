package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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

/** Refreshing, intervals and explanations on the command line. */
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
    assertThat(
            cases
                .train("long_events.csv", "--refresh", model, "--forgetting-factor=0.5")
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
  @Tag("slow")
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
        .contains("50 journeys began before", "count twice");
  }

  @Test
  void aRefreshIsAsStrictAsItsModel() throws IOException {
    cases.train(cases.write("a.csv", Shop.csv()), Shop.OUTCOME, "--strict").succeeded();
    cases
        .train(cases.write("b.csv", Shop.withLine(2, "5,Oslo,0.5,0,1")), "--refresh", model)
        .refused("Strict");
  }
}
