package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commands on logs with one row for each event. */
@Tag("slow")
class EventsTest {
  private static final List<String> VISITS =
      List.of("--events=event", "--order=view,cart,order", "--id=visit_id");
  private static final List<String> CLICKS =
      List.of(
          "--events=event",
          "--order=saw,clicked,carted,bought",
          "--id=impression_id",
          "--time=time",
          "--window=carted=1h,bought=7d",
          "--features=device,price,returning");
  private Cases cases;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) {
    cases = new Cases(folder);
  }

  @Test
  void eventsReadAsVisitsAreNoticed() {
    for (Cli run : cases.both("long_events.csv", "--label=event", "--order=view,cart,order")) {
      assertThat(run.succeeded().err()).contains("one row for each event", "--events");
    }
    assertThat(
            cases
                .train(
                    "long_events.csv",
                    "--label=event",
                    "--order=view,cart,order",
                    "--drop=visit_id")
                .succeeded()
                .err())
        .contains("--events");
  }

  @Test
  void aTableOfImpressionsWithUsersIsNot() {
    Path log = cases.folder().resolve("log.csv");
    Cli.run("simulate", "--rows=4000", "--output", log).succeeded();
    assertThat(
            cases.fit(log, "--label=stage", "--order=saw,clicked,carted,bought").succeeded().err())
        .doesNotContain("--events");
  }

  @Test
  void eachVisitIsCountedAndScoredOnce() throws IOException {
    for (boolean learned : new boolean[] {false, true}) {
      Cli run =
          (learned ? cases.train("long_events.csv", VISITS) : cases.fit("long_events.csv", VISITS))
              .succeeded();
      assertThat(run.out())
          .contains("Read 160 events of 100 journeys")
          .containsPattern("order +20 +20 +20");
      assertThat(run.err()).doesNotContain("warning");
      cases.predict("long_events.csv").succeeded();
      assertThat(cases.scored().stream().map(row -> row.get("visit_id")))
          .hasSize(100)
          .doesNotHaveDuplicates()
          .isSorted();
      assertThat(Arrays.stream(cases.scored("reach_order")).sum()).isCloseTo(20, within(0.5));
      assertThat(cases.evaluate("long_events.csv").succeeded().out()).contains("100 rows");
      cases.predict(cases.write("new.csv", "device\nphone\nphone\n")).succeeded();
      assertThat(cases.scored()).hasSize(2);
    }
  }

  @Test
  void mistakesAreNamed() {
    cases.train("long_events.csv", "--events=event", "--order=view,cart").refused("--id");
    cases.train("long_events.csv", VISITS, "--window=1h").refused("--time");
    cases
        .train("long_events.csv", VISITS, "--time=device", "--window=soon")
        .refused("'soon'", "7d");
    cases.train("long_events.csv", VISITS, "--time=device").refused("Line 2", "not a time");
    cases
        .train("long_events.csv", "--events=event", "--order=seen,order", "--id=visit_id")
        .refused("No journey begins", "'view'");
  }

  @Test
  void thePapersModelLeavesOpenJourneysOutAndCompareKnowsNothingPastItsCut() {
    Path log = cases.folder().resolve("log.csv");
    Cli.run("simulate", "events", "--rows=6000", "--output", log).succeeded();
    assertThat(cases.fit(log, CLICKS).succeeded().err())
        .containsPattern("2,00\\d journeys whose windows are still open are left out");
    String out =
        Cli.run("compare", log, CLICKS, "--reg-param=0.001", "--num-folds=2").succeeded().out();
    // Of the 14 days whose journeys have closed, the last fifth is held out. By then 4.2 days had.
    assertThat(out)
        .containsPattern("as it was at 2025-01-12T04")
        .containsPattern("Held out the latest (799|800) rows");
    assertThat(out.substring(out.indexOf("as it was at")))
        .contains("come after the log's end")
        .containsPattern("2,00\\d journeys are still open");
  }

  @Test
  void aTimeForEachStageHasWindowsToo() throws IOException {
    String rows =
        IntStream.range(0, 40)
            .mapToObj(
                i -> {
                  LocalDate day = LocalDate.of(2024, 1, 1).plusDays(i);
                  return i % 3
                      + ","
                      + day
                      + ","
                      + (i % 2 == 0 ? day : "")
                      + ","
                      + (i % 4 == 0 && i < 30 ? day.plusDays(i == 0 ? 11 : 2) : "")
                      + "\n";
                })
            .collect(Collectors.joining());
    Path input = cases.write("a.csv", "x,seen,carted,bought\n" + rows);
    assertThat(
            cases
                .train(
                    input, "--stages=carted,bought", "--time=seen", "--window=carted=1d,bought=10d")
                .succeeded()
                .out())
        .contains("1 has a stage that came after its window", "10 journeys are still open")
        .containsPattern("bought +7 +7 +23.3");
    cases.predict(input).succeeded();
    assertThat(cases.scored().get(0)).containsKeys("carted", "reach_bought");
    assertThat(cases.evaluate(input).succeeded().out()).contains("30 rows");
  }

  /** Sixty visits on the days given in turn, of which every third has a cart. */
  private static String visits(String... days) {
    return "visit_id,time,event,x\n"
        + IntStream.range(0, 60)
            .mapToObj(
                i -> {
                  String start = "v" + (100 + i) + "," + days[i % days.length];
                  return start
                      + " 10:00,view,"
                      + i % 4
                      + "\n"
                      + (i % 3 == 0 ? start + " 11:00,cart,\n" : "");
                })
            .collect(Collectors.joining());
  }

  private static final List<String> TIMED =
      List.of("--events=event", "--order=view,cart", "--id=visit_id", "--time=time");

  @Test
  void aYearThatMayBeFirstIsAskedAboutAndRemembered() throws IOException {
    Path input = cases.write("a.csv", visits("25/01/10", "25/01/20", "25/02/01", "25/01/31"));
    cases.train(input, TIMED).refused("year may be first or last", "ymd");
    assertThat(cases.train(input, TIMED, "--date-order=ymd").succeeded().out())
        .contains("ends at 2025-02-01T11:00");
    assertThat(cases.predict(cases.write("b.csv", visits("25/02/03"))).succeeded().out())
        .contains("ends at 2025-02-03T11:00");
  }

  @Test
  void newDatesAreReadAsInTrainingAndScoredInTheirOrder() throws IOException {
    cases.train(cases.write("a.csv", visits("10/01/25", "20/01/25")), TIMED).succeeded();
    cases.predict(cases.write("b.csv", visits("01/03/25", "02/02/25"))).succeeded();
    assertThat(cases.scored().get(0))
        .containsEntry("time", "02/02/25 10:00")
        .containsEntry("visit_id", "v101");
  }

  @Test
  void firstEventsAtOneTimeThatDifferAreNamed() throws IOException {
    Path input = cases.write("a.csv", visits("2025-01-10") + "v100,2025-01-10 10:00,view,9\n");
    assertThat(cases.fit(input, TIMED).succeeded().out())
        .contains("1 journey has several 'view' events at one time that differ in 'x'");
  }

  @Test
  void eventsAreNoticedAsFlagsOrUnderAnyNameWithTheirIdLeftOut() throws IOException {
    String log = Files.readString(Cases.file("long_events.csv"));
    assertThat(
            cases
                .fit(
                    cases.write("a.csv", log.replace("event", "stage")),
                    Cases.L,
                    "--order=view,cart,order",
                    "--features=device")
                .succeeded()
                .err())
        .contains("--events");
    String flags =
        log.replace("event", "is_cart,is_order")
            .replace(",view", ",0,0")
            .replace(",cart", ",1,0")
            .replace(",order", ",0,1");
    assertThat(
            cases.fit(cases.write("b.csv", flags), "--stages=is_cart,is_order").succeeded().err())
        .contains("--events");
  }

  /** Of forty deals, one a day, every fourth is won on its own day. */
  private Path deals(String never) throws IOException {
    return cases.write(
        "a.csv",
        "x,created,won\n"
            + IntStream.range(0, 40)
                .mapToObj(
                    i -> {
                      LocalDate day = LocalDate.of(2024, 1, 1).plusDays(i);
                      return i % 3 + "," + day + " 09:30," + (i % 4 == 0 ? day : never) + "\n";
                    })
                .collect(Collectors.joining()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1970-01-01", "1900-01-01 00:00:00", "9999-12-31"})
  void aDateThatStandsForNeverIsNoStage(String never) throws IOException {
    Cli plain = cases.fit(deals(never), "--stages=won", "--features=x").succeeded();
    assertThat(plain.out()).containsPattern("won +10 +10 +25");
    assertThat(plain.err()).contains("in 30 rows, which is read as never");
    assertThat(
            cases
                .fit(deals(never), "--stages=won", "--features=x", "--time=created", "--window=4d")
                .succeeded()
                .out())
        .contains("ends at 2024-02-09")
        .containsPattern("won +9 +9 +25");
  }

  @Test
  void compareCutsStageTimesOffWithoutAWindowToo() throws IOException {
    assertThat(
            Cli.run(
                    "compare",
                    deals(""),
                    "--stages=won",
                    "--time=created",
                    "--reg-param=0.01",
                    "--num-folds=2")
                .succeeded()
                .out())
        .contains("as it was at 2024-02-01");
  }

  @Test
  void anIdThatStandsForNoneAndAWrongClockAreNoticed() throws IOException {
    String log = visits("2025-01-10", "2025-01-20");
    String more = log.substring(log.indexOf('\n') + 1);
    Path input =
        cases.write(
            "a.csv",
            log
                + more.replace("v1", "w1")
                + more.replaceAll("v1\\d+", "(not set)")
                + (more + more).replaceAll("v1\\d+", "guest")
                + "z,2035-01-01 10:00,view,1\n");
    Cli run = cases.fit(input, TIMED, "--window=1d").succeeded();
    assertThat(run.out()).contains("80 events that have no id");
    assertThat(run.err()).contains("one id has 160 events", "wrong clock");
    assertThat(
            cases
                .fit(cases.write("a.csv", log + more.replace("v1", "w1")), TIMED, "--window=1d")
                .succeeded()
                .err())
        .doesNotContain("one id has", "wrong clock");
  }
}
