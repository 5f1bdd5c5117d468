package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static prestoml.cli.Cases.C;
import static prestoml.cli.Cases.L;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.feature.Term;
import prestoml.format.PortableModel;
import prestoml.testing.Reference;
import prestoml.testing.Sparks;

/** What the columns of real exports mean. */
@Tag("slow")
class ExportColumnsTest {
  private Cases cases;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) {
    cases = new Cases(folder);
  }

  @Test
  void aDateInDigitsIsNoAmount() throws IOException {
    assertThat(cases.fit("yyyymmdd_train.csv", L).succeeded().err())
        .contains("'Date' holds dates", "--numeric");
    assertThat(cases.train("yyyymmdd_train.csv", L).succeeded().out())
        .containsPattern("Date +weekday");
    cases.predict("yyyymmdd_new.csv").succeeded();
    double[] scores = cases.scored("reach_2");
    assertThat(scores[1]).isCloseTo(scores[0], within(0.1));
    assertThat(
            cases
                .scorer()
                .score(Map.of("Date", "1 Jan 2025", "device", "phone"))
                .reachProbabilities()[1])
        .isCloseTo(scores[1], within(1e-12));
    assertThat(cases.model().formatVersion()).isEqualTo(5);
    cases.predict(cases.write("a.csv", "Date,device\nsoon,phone\n")).refused("Line 2", "'soon'");
  }

  @Test
  void scoringWarnsOfAmountsFarOutsideTraining() {
    cases.fit("yyyymmdd_train.csv", L, "--numeric", "Date").succeeded();
    assertThat(cases.predict("yyyymmdd_new.csv").succeeded().err())
        .contains("'Date' reaches 20250101, far outside");
    cases.train("yyyymmdd_train.csv", L, "--numeric", "Date").succeeded();
    assertThat(cases.predict("yyyymmdd_new.csv").succeeded().err())
        .contains("'Date' reaches 20250101, far outside");
    assertThat(cases.predict("yyyymmdd_train.csv").succeeded().err()).doesNotContain("warning");
  }

  @Test
  void datesAreKnownInEveryForm() throws IOException {
    cases.fit("date_forms.csv", L).succeeded();
    assertThat(cases.model().toLive().features().columns()).containsExactly("price", "device");
    cases.train("date_forms.csv", L).succeeded();
    assertThat(cases.model().toLive().features().terms().stream().map(Term::name))
        .containsExactly(
            "price",
            "device",
            "compact (weekday)",
            "epoch_ms (weekday)",
            "epoch_ms (hour)",
            "comma_date (weekday)",
            "comma_date (hour)",
            "compact (date)");
    cases.fit("date_serials.csv", L).succeeded();
    assertThat(cases.model().toLive().features().columns()).doesNotContain("signup_date");
    assertThat(cases.train("date_serials.csv", L).succeeded().out())
        .contains("weekday of times in a spreadsheet's days");
  }

  @Test
  void aDoubtfulDateNeedsItsOrderAndAnOutcomesDateIsNoFeature() throws IOException {
    Path input =
        cases.write(
            "a.csv",
            Shop.withColumn(
                "day,paid",
                (i, row) ->
                    "0"
                        + (1 + i % 9)
                        + "/02/2025,"
                        + (row.get(4).equals("1") ? "2025-03-0" + (1 + i % 9) : "")));
    assertThat(cases.train(input, Shop.OUTCOME).succeeded().err())
        .contains("--date-order", "'paid' holds dates or times and is often empty");
    cases.train(input, Shop.OUTCOME, "--date-order", "dmy").succeeded();
    assertThat(cases.model().toLive().features().columns()).contains("day").doesNotContain("paid");
  }

  @Test
  void codesAreCategoriesAndAnIndexIsLeftOut() throws IOException {
    for (Cli run : cases.both("codes.csv", L)) {
      assertThat(run.succeeded().out())
          .containsPattern("zip +category.*leading zeros")
          .containsPattern("STOREID +category.*--numeric");
    }
    assertThat(cases.model().features()).contains("zip=00713", "STOREID=1101");
    assertThat(cases.train("codes.csv", L, "--numeric", "STOREID").succeeded().out())
        .containsPattern("STOREID +amount");
    for (Cli run : cases.both("pandas_index.parquet", L)) {
      assertThat(run.succeeded().out()).containsPattern("__index_level_0__ +not used");
    }
  }

  @Test
  void naAndCaseAreAskedAboutAndSettled() throws IOException {
    for (Cli run : cases.both("na_region.csv", L)) {
      assertThat(run.succeeded().err()).contains("'NA' in 30 rows", "--literal");
    }
    for (Cli run : cases.both("na_region.csv", L, "--literal", "region")) {
      assertThat(run.succeeded().err()).doesNotContain("warning");
    }
    assertThat(cases.model().features()).contains("region=NA", "region=(missing)");
    for (Cli run : cases.both("level_case.csv", L)) {
      assertThat(run.succeeded().err()).contains("'LYON', 'Lyon'", "--ignore-case");
    }
    cases.fit("level_case.csv", L, "--ignore-case", "city", "--features", "price").succeeded();
    assertThat(cases.model().features())
        .containsExactly("price", "city=lyon", "city=oslo", "city=porto");
    assertThat(
            cases.predict(cases.write("a.csv", "price,city\n1,OSLO\n1,oslo\n")).succeeded().err())
        .doesNotContain("not seen");
    double served = cases.scorer().score(Map.of("price", 1, "city", "Oslo")).probabilities()[0];
    double[] scored = cases.scored("p_0");
    assertThat(scored).containsExactly(scored[0], scored[0]);
    // A batch adds the intercept last, and the Scorer first.
    assertThat(served).isCloseTo(scored[0], within(1e-15));
  }

  @Test
  void blanksAndDashesAreZeroWhereNothingElseIs() throws IOException {
    String blanks = Files.readString(Cases.file("blank_counts.csv"));
    cases.fit(cases.write("zeros.csv", blanks.replace(",\n", ",0\n")), C).succeeded();
    PortableModel expected = cases.model();
    for (Object input :
        List.of("blank_counts.csv", cases.write("a.csv", blanks.replace(",\n", ", --\n")))) {
      assertThat(cases.fit(input, C).succeeded().err())
          .contains("in 4 rows, which is read as zero");
      Cli.assertSame(cases.model(), expected);
    }
    assertThat(
            PipelineModel.load(cases.folder().resolve("model").toString())
                .transform(
                    Sparks.session()
                        .read()
                        .option("header", true)
                        .csv(Cases.file("blank_counts.csv").toString()))
                .collectAsList())
        .hasSize(32);
    cases.train("blank_counts.csv", C).succeeded();
    cases.train("blank_counts.csv", C, "--empty", "error").refused("Line 2");
    Path mixed = cases.write("a.csv", blanks.replaceFirst(",\n", ",0\n"));
    cases.train(mixed, C).refused("Line 5", "--empty zero");
    cases.train(mixed, C, "--empty", "zero").succeeded();
  }

  @Test
  void aDashAmongAmountsIsMissingAndABoundIsNamed() {
    for (Cli run : cases.both("dashes.csv", C)) {
      assertThat(run.succeeded().out()).containsPattern("top_share +(number|amount).* missing");
    }
    cases
        .both("dashes_and_bounds.csv", C)
        .forEach(run -> run.refused("Line 3", "'< 10%'", "bound"));
  }

  @Test
  void aRateOfTheCountsIsALeak() throws IOException {
    for (Cli run : cases.both("rate_leak.csv", C)) {
      assertThat(run.succeeded().err())
          .contains("'click_rate' is computed from the outcome", "'order_rate' is computed");
    }
    Random random = new Random(1);
    String rows =
        Stream.generate(
                () -> {
                  int views = 500 + random.nextInt(500);
                  int clicks = 20 + random.nextInt(60);
                  double cost = random.nextInt(9000) / 100.0;
                  return String.format(
                      Locale.ROOT,
                      "%d,%d,%d,%.2f,%.2f,%.1f,%.2f\n",
                      views,
                      clicks,
                      random.nextInt(9),
                      cost,
                      cost / clicks,
                      100.0 * clicks / views,
                      random.nextDouble());
                })
            .limit(50)
            .collect(Collectors.joining());
    assertThat(
            cases
                .train(cases.write("a.csv", "views,clicks,orders,cost,x,y,z\n" + rows), C)
                .succeeded()
                .err())
        .contains("'x' is computed from the outcome ('cost' over 'clicks')", "'y' is computed")
        .doesNotContain("'z' is", "'cost' is");
  }

  @Test
  void aStageMayBeADateOrHaveTwoNamesOrAComma() throws IOException {
    cases.fit("plain.csv", L).succeeded();
    PortableModel expected = cases.model();
    for (List<String> run :
        List.of(
            List.of("stage_dates.csv", "--stages=carted_at,bought_at"),
            List.of("open_deals.csv", "--label=stage", "--order=Lost|No reply,Quoted,Won"),
            List.of(
                "comma_in_stage.csv",
                "--label=stage",
                "--order=No,\"Yes, a little\",\"Yes, a lot\""))) {
      cases.fit(run.get(0), run.subList(1, run.size())).succeeded();
      Cli.assertSame(cases.model(), expected);
      assertThat(cases.train(run.get(0), run.subList(1, run.size())).succeeded().out())
          .containsPattern("21 +21 +17.5");
      assertThat(cases.evaluate(run.get(0)).succeeded().out()).contains("120 rows");
    }
    assertThat(
            cases
                .fit("comma_in_name.csv", C, "--drop", "\"cost per 1,000 views\"")
                .succeeded()
                .out())
        .containsPattern("000 views +not used");
    cases.fit("comma_in_name.csv", C, "--drop", "cost per 1,000 views").refused("double quotes");
  }

  @Test
  void noPublishedTableGainsAFalseAlarm() {
    for (List<String> run :
        List.of(
            List.of(
                "facebook-ads.csv",
                "--counts=Impressions,Clicks,Total_Conversion,Approved_Conversion",
                "--drop=Spent"),
            List.of("soup.csv", "--label=SURENESS"),
            List.of("prediabetes.csv", "--label=IMD_Decile"),
            List.of("winequality-red.csv", "--label=quality"),
            List.of("funnels/olist.csv.gz", "--label=stage"),
            List.of("funnels/crash.csv.gz", "--label=stage"))) {
      assertThat(
              Cli.run(
                      "fit",
                      Reference.published(run.get(0)),
                      run.subList(1, run.size()),
                      "--reg-param=1",
                      "--model",
                      cases.folder().resolve("m"),
                      "--overwrite")
                  .succeeded()
                  .err())
          .doesNotContain(
              "total",
              "--events",
              "dates",
              "computed from",
              "gives away",
              "--literal",
              "--ignore-case",
              "read as zero");
    }
  }

  /** Thirty days from 11 March, of which every third has orders. */
  private Path days() throws IOException {
    return cases.write(
        "days.csv",
        "day,cost,value,avg. duration,views,clicks,orders\n"
            + IntStream.range(0, 30)
                .mapToObj(
                    i ->
                        java.time.LocalDate.of(2025, 3, 11)
                                .plusDays(i)
                                .format(java.time.format.DateTimeFormatter.ofPattern("dd.MM.yyyy"))
                            + ","
                            + (100 + i * i % 37)
                            + "\u5186,"
                            + (i % 3 == 0 ? 7 + i * i : 0)
                            + ",00:02:"
                            + (10 + i)
                            + ","
                            + (500 + 7 * i)
                            + ","
                            + (20 + i % 7)
                            + ","
                            + (i % 3 == 0 ? 2 + i % 2 : 0)
                            + "\n")
                .collect(Collectors.joining()));
  }

  @Test
  void aConditionComparesDatesAsDates() throws IOException {
    assertThat(cases.fit(days(), C, "--where=day >= '2025-03-20'").succeeded().out())
        .contains("Read 21 rows");
    cases.fit(days(), C, "--where=day >= '20.03.2025'").refused("'2025-01-31'");
  }

  @Test
  void aValueOfOrdersADurationAndYenAreKnownForWhatTheyAre() throws IOException {
    Cli run = cases.fit(days(), C).succeeded();
    assertThat(run.err())
        .contains("'value' is computed from the outcome", "'avg. duration' holds lengths of time");
    assertThat(run.out()).containsPattern("cost +number");
  }
}
