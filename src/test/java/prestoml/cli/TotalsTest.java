package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static prestoml.cli.Cases.C;
import static prestoml.cli.Cases.L;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.FunnelClassifier;
import prestoml.FunnelSummary;
import prestoml.format.PortableModel;
import prestoml.parse.Cells;
import prestoml.testing.Sparks;

/** A report's totals are no rows of data. */
@Tag("slow")
class TotalsTest {
  private Cases cases;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) {
    cases = new Cases(folder);
  }

  private static String plain() throws IOException {
    return Files.readString(Cases.file("totals_none.csv"));
  }

  private static long[] sums(String text) {
    return IntStream.range(2, 5)
        .mapToLong(
            i -> text.lines().mapToLong(line -> Long.parseLong(line.split(",", -1)[i])).sum())
        .toArray();
  }

  /** The plain report, with a line for each ad that begins as {@code start} says. */
  private static String withSubtotals(String start) throws IOException {
    StringBuilder text = new StringBuilder(plain());
    for (String ad : List.of("teapots", "kettles", "mugs")) {
      long[] sums =
          sums(
              plain()
                  .lines()
                  .filter(line -> line.startsWith(ad))
                  .collect(Collectors.joining("\n")));
      text.append(start.replace("AD", ad) + "," + sums[0] + "," + sums[1] + "," + sums[2] + "\n");
    }
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"totals_labelled.csv", "totals_unlabelled.csv"})
  void totalsAreLeftOutWithTheirLine(String name) throws IOException {
    cases.fit("totals_none.csv", C).succeeded();
    PortableModel expected = cases.model();
    assertThat(cases.fit(name, C).succeeded().err())
        .containsPattern("Line \\d+ of " + name)
        .contains("--totals keep");
    Cli.assertSame(cases.model(), expected);
    assertThat(cases.train(name, C).succeeded().out()).contains("Read 12 rows", "7,257");
    assertThat(cases.evaluate(name).succeeded().out()).contains("weight 7,257");
  }

  static Stream<String> layouts() throws IOException {
    return Stream.of(
        plain() + "Jumla,Zote,7257,468,49\n",
        plain() + "\u5408\u8a08,--,9000,470,49\n",
        plain() + ",,7257,440,49\n",
        plain() + "Total,All,9000,500,52\n",
        withSubtotals("AD,") + ",,7257,468,49\n",
        withSubtotals("AD Total,"),
        withSubtotals(",") + ",,7257,468,49\n",
        withSubtotals("AD,Zote") + "Jumla,Zote,7257,468,49\n",
        withSubtotals("AD,All"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("layouts")
  void soAreThoseOfOtherLayoutsAndLanguages(String text) throws IOException {
    assertThat(cases.fit(cases.write("a.csv", text), C, "--features", "device").succeeded().out())
        .contains("Read 12 rows", "7,257");
  }

  @Test
  void aBrandCalledTotalIsDataAndSoIsAnythingIfTheUserSaysSo() throws IOException {
    Cli brand =
        cases
            .train(
                cases.write(
                    "a.csv",
                    plain().replace("mugs", "Total").replace("teapots,phone,437", "teapots,,437")
                        + "Total Gym,,743,12,1\n"),
                C)
            .succeeded();
    assertThat(brand.out()).contains("Read 13 rows", "8,000");
    assertThat(brand.err()).doesNotContain("total");
    assertThat(cases.train("totals_unlabelled.csv", C, "--totals", "keep").succeeded().out())
        .contains("14,514");
  }

  @Test
  void anUnnamedRowThatDwarfsTheRestIsAskedAbout() throws IOException {
    Path input = cases.write("a.csv", plain() + ",,90000,900,80\n");
    cases.train(input, C).refused("Line 14", "--totals skip", "--totals keep");
    assertThat(cases.train(input, C, "--totals", "skip").succeeded().out()).contains("7,257");
  }

  @Test
  void aSumOfLabelsOrFlagsIsNoStage() throws IOException {
    for (Cli run : cases.both("total_of_labels.csv", L)) {
      assertThat(run.succeeded().out()).contains("Read 90 rows");
    }
    assertThat(cases.model().stages()).containsExactly("0", "1", "2");
    long[] sums =
        IntStream.of(3, 4)
            .mapToLong(i -> Shop.rows().stream().filter(row -> row.get(i).equals("1")).count())
            .toArray();
    assertThat(
            cases
                .fit(
                    cases.write("a.csv", Shop.csv() + ",,," + sums[0] + "," + sums[1] + "\n"),
                    Shop.OUTCOME)
                .succeeded()
                .out())
        .contains("Read 200 rows");
  }

  @Test
  void aDataFrameLosesItsTotalsToo() {
    Dataset<Row> cube =
        Sparks.session()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(Cases.file("totals_none.csv").toString())
            .cube("ad", "device")
            .sum()
            .toDF("ad", "device", "views", "clicks", "orders");
    FunnelSummary summary =
        new FunnelClassifier().setCountCols("views", "clicks", "orders").fit(cube).summary();
    assertThat(Arrays.stream(summary.stageWeights()).sum()).isEqualTo(7257);
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("totals keep"));
  }

  @Test
  void aRowCalledTotalThatDwarfsTheRestIsNeverReadInSilence() throws IOException {
    String blanks = plain().replace("teapots,phone,437", "teapots,,437") + "Total,,9000,500,52\n";
    assertThat(cases.fit(cases.write("a.csv", blanks), C).succeeded().out())
        .contains("Read 12 rows", "7,257");
    assertThat(
            cases
                .fit(cases.write("a.csv", plain() + "Total,phone,9000,500,52\n"), C)
                .succeeded()
                .err())
        .contains("read as data", "--totals skip");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\u0432\u0441\u0435\u0433\u043e 990 \u0440\u0443\u0431",
        "\u7efc\u5408\u8ba1\u5212",
        "All"
      })
  void anOrdinaryRowIsDataWhateverWordItHas(String name) throws IOException {
    assertThat(
            cases.fit(cases.write("a.csv", plain() + name + ",,743,12,1\n"), C).succeeded().out())
        .contains("Read 13 rows");
  }

  @Test
  void allAmongAgesIsNoTotal() throws IOException {
    Path input =
        cases.write(
            "a.csv",
            "age,views,clicks,orders\n12,410,31,3\n16,522,41,2\n18,391,20,4\n21,601,33,5\nAll,455,30,2\n");
    cases.fit(input, C).refused("'All'", "--categorical");
    assertThat(cases.fit(input, C, "--categorical=age").succeeded().out()).contains("Read 5 rows");
  }

  @Test
  void anUnnamedArmOfTheSameSizeIsAskedAbout() throws IOException {
    Path input =
        cases.write(
            "a.csv",
            "offer,region,views,clicks,orders\na,n,411,31,3\nb,n,522,41,2\na,s,391,20,4\nb,s,600,33,5\n,n,933,40,2\n,s,991,37,3\n");
    cases.fit(input, C).refused("in one count", "--totals keep");
    assertThat(cases.fit(input, C, "--totals=keep").succeeded().out()).contains("Read 6 rows");
  }

  @Test
  void aCompactPivotTableIsRefused() throws IOException {
    String pivot =
        withSubtotals("AD,")
                .replaceAll("(?m)^\\w+,(\\w+),(?=\\D*\\d|views)", "$1,")
                .replace(",,", ",")
            + "Grand Total,7257,468,49\n";
    cases
        .fit(cases.write("a.csv", pivot), C, "--totals=skip")
        .refused("2 times as much", "tabular form");
  }

  @Test
  void weightsHaveSubtotalsToo() throws IOException {
    Path input =
        cases.write(
            "a.csv",
            "ad,stage,n\na,0,411\na,1,31\nb,0,522\nb,1,44\nc,0,390\nc,1,27\nTotal,0,1323\nTotal,1,102\n");
    assertThat(cases.fit(input, Cases.L, "--weight=n").succeeded().out())
        .contains("Read 6 rows", "1,425");
  }

  @Test
  void aTotalAmongNumbersAndDatesIsScoredAndKeepsItsName() throws IOException {
    String report =
        "day,bid,views,clicks,orders\n2024-03-01,1.5,411,31,3\n2024-03-02,2.5,522,41,2\n2024-03-03,2,391,20,4\n2024-03-04,3,600,33,5\n";
    for (String total : List.of("Total,", ",Total")) {
      Path input = cases.write("a.csv", report + total + ",1924,125,14\n");
      cases.train(input, C).succeeded();
      assertThat(cases.predict(input).succeeded().err()).contains("as if that cell were empty");
      Map<String, String> last = cases.scored().get(4);
      assertThat(Cells.text(last.get("day")) + "," + Cells.text(last.get("bid"))).isEqualTo(total);
      double[] scores = cases.scored("reach_orders");
      cases.predict(cases.write("b.csv", report + ",,1924,125,14\n")).succeeded();
      assertThat(cases.scored("reach_orders")).containsExactly(scores, within(1e-12));
    }
  }

  @Test
  void aConditionDoesNotHideAnUnnamedTotal() throws IOException {
    assertThat(
            cases
                .fit(cases.write("a.csv", plain() + ",,7257,468,49\n"), C, "--where=views > 400")
                .succeeded()
                .out())
        .contains("Read 10 rows", "6,591");
  }

  @Test
  void aTotalMayHaveItsNamePastTheLastColumn() throws IOException {
    assertThat(
            cases
                .fit(
                    cases.write(
                        "a.csv", plain().replaceFirst("\n", "\n,,7257,468,49,Grand total\n")),
                    C)
                .succeeded()
                .out())
        .contains("Read 12 rows", "the total on line 2 skipped");
  }
}
