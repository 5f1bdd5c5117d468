package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.format.PortableModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Reference;
import prestoml.util.Json;

/** What the columns of a table mean. */
@Tag("slow")
class TablesTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("a.csv"), text);
  }

  private List<Map<String, String>> predict(Path input) {
    Cli.run(
            "predict",
            input,
            "--model",
            folder.resolve("model"),
            "--output",
            folder.resolve("out.csv"),
            "--overwrite")
        .succeeded();
    return Cli.records(folder.resolve("out.csv"));
  }

  @Test
  void textStagesNeedAnOrder() throws IOException {
    Path input =
        file(
            Shop.withColumn(
                "label",
                (i, row) ->
                    row.get(4).equals("1")
                        ? "bought"
                        : row.get(3).equals("1") ? "clicked" : "seen"));
    Cli.fit(folder, input, "--label", "label", "--drop", "click,buy")
        .refused("--order", "'bought', 'clicked', 'seen'");
    Cli.fit(folder, input, "--label", "label", "--order", "seen,clicked")
        .refused("'bought'", "Line ");
    Cli.fit(folder, input, "--label", "label", "--order", "seen,carted,clicked,bought")
        .refused("no row at 'carted'");
    Cli.fit(
            folder,
            input,
            "--label",
            "label",
            "--order",
            "seen,clicked,bought",
            "--drop",
            "click,buy")
        .succeeded();
    PortableModel named = Cli.model(folder);
    assertThat(named.stages()).containsExactly("seen", "clicked", "bought");
    Cli.fit(folder, input, Shop.OUTCOME, "--drop", "label").succeeded();
    Cli.assertSame(Cli.model(folder), named);
  }

  @Test
  void gradesAreOrderedAndNamedByValue() throws IOException {
    Path input = file(Shop.withColumn("grade", (i, row) -> List.of("8", "9.0", "10").get(i % 3)));
    Cli.fit(folder, input, "--label", "grade").succeeded();
    assertThat(predict(input).get(0))
        .containsKeys("p_8", "p_9", "p_10", "reach_9", "reach_10")
        .doesNotContainKey("reach_8");
    assertThat(Cli.model(folder).stages()).containsExactly("8", "9", "10");
  }

  @Test
  void skippedStagesAreCountedOrRefused() throws IOException {
    Path input = file(Shop.withLine(2, "5,Oslo,0.5,0,1"));
    assertThat(Cli.fit(folder, input, Shop.OUTCOME).succeeded().err())
        .contains("warning: 1 row reaches a stage more often");
    Cli.fit(folder, input, Shop.OUTCOME, "--strict").refused("Strict mode");
  }

  @Test
  void countsFitAsTheirRowsDoTuningIncluded() throws IOException {
    int[][] stopped = {{900, 90, 8, 2}, {700, 200, 70, 30}};
    StringBuilder rows = new StringBuilder("x,stage\n");
    IntStream.range(0, 8)
        .forEach(i -> rows.append((i / 4 + "," + i % 4 + "\n").repeat(stopped[i / 4][i % 4])));
    List<Object> outputs =
        List.of(
            "--tol",
            "1e-9",
            "--model",
            folder.resolve("model"),
            "--json",
            folder.resolve("model.json"),
            "--overwrite");
    Cli.run("fit", file(rows.toString()), "--label", "stage", outputs).succeeded();
    PortableModel expected = Cli.model(folder);
    Cli.run(
            "fit",
            file("x,a,b,c,d\n0,\"1,000\",100,10,2\n1,1000,300,100,30\n"),
            "--counts",
            "a,b,c,d",
            "--decimal",
            "point",
            outputs)
        .succeeded();
    Cli.assertSame(Cli.model(folder), expected);
    assertThat(predict(folder.resolve("a.csv"))).hasSize(2);
  }

  @Test
  void leaksIdsAndDatesAreNamed() throws IOException {
    Cli fit =
        Cli.fit(
                folder,
                file(
                    Shop.withColumn(
                        "spend,n,key,day",
                        (i, row) ->
                            (row.get(4).equals("1") ? 5 + i % 7 : 0)
                                + ","
                                + i
                                + ",k"
                                + i
                                + ",0"
                                + (1 + i % 9)
                                + "/02/2025")),
                Shop.OUTCOME)
            .succeeded();
    assertThat(fit.err())
        .contains(
            "'spend' gives away which rows reached 'buy'",
            "'n' is different in nearly every row",
            "'key' is different",
            "'day' holds dates")
        .doesNotContain("'price'");
    assertThat(fit.out())
        .startsWith("Read 200 rows")
        .containsPattern("city +category with 3 levels");
    assertThat(Cli.model(folder).features())
        .startsWith("price", "rate", "spend", "city=Oslo")
        .hasSize(6);
  }

  @Test
  void theScorerEqualsPredictOnMissingUnseenHashedAndCrossedRows() throws IOException {
    Random random = new Random(2);
    String header = "a.b,`odd` name,features,probability,site\u00e9,click,buy\n";
    String rows =
        IntStream.range(0, 4000)
            .mapToObj(
                i -> {
                  double x = random.nextDouble(-1, 1);
                  int site = random.nextInt(1500);
                  double chance = random.nextDouble() - (site < 200 ? 0.3 : 0);
                  return (i % 9 == 0 ? "NA" : String.valueOf(x))
                      + ","
                      + List.of("", "=cmd()", "plain").get(i % 3)
                      + ","
                      + i % 5
                      + ","
                      + (i % 2 == 0 ? "yes" : "no")
                      + ",s\u00e9"
                      + site
                      + ","
                      + (chance < 0.6 ? 1 : 0)
                      + ","
                      + (chance < 0.25 + 0.2 * x ? 1 : 0)
                      + "\n";
                })
            .collect(Collectors.joining());
    assertThat(Cli.fit(folder, file(header + rows), Shop.OUTCOME).succeeded().out())
        .contains("445 missing", "hashed");
    Path fresh =
        file(
            header
                + rows.lines().limit(60).collect(Collectors.joining("\n"))
                + "\n50,new,,,other,,\n-50,plain,1,true,s\u00e91,,\n");
    Scorer scorer = Scorer.load(folder.resolve("model.json"));
    List<Map<String, String>> inputs = Cli.records(fresh);
    List<Map<String, String>> outputs = predict(fresh);
    assertThat(outputs).hasSize(62);
    for (int i = 0; i < inputs.size(); i++) {
      Map<String, String> output = outputs.get(i);
      assertThat(
              Stream.of("p_none", "p_click", "p_buy")
                  .mapToDouble(name -> Double.parseDouble(output.get(name)))
                  .toArray())
          .containsExactly(scorer.score(inputs.get(i)).probabilities(), within(1e-12));
      assertThat(Double.parseDouble(output.get("reach_click")))
          .isCloseTo(scorer.score(inputs.get(i)).reachProbabilities()[0], within(1e-12));
    }
    PortableModel model = Cli.model(folder);
    assertThat(50 * (model.coefficients()[1][0] - model.coefficients()[0][0]))
        .as("the row at 50 crosses")
        .isGreaterThan(10);
    assertThat(
            Arrays.stream(model.coefficients()[0])
                .skip(model.features().indexOf("(hashed)#0"))
                .filter(value -> value != 0)
                .count())
        .as("hashed effects")
        .isGreaterThan(100);
    assertThat(outputs.get(1).get("`odd` name")).isEqualTo("'=cmd()");
    assertThat(outputs.get(61).get("a.b")).isEqualTo("-50");
    assertThat(
            Cli.run(
                    "predict",
                    fresh,
                    "--model",
                    folder.resolve("model"),
                    "--output",
                    folder.resolve("out.parquet"))
                .succeeded()
                .err())
        .contains("has not seen in 1 row", "'new'", "'features' is missing in 1 row");
    assertThatThrownBy(() -> scorer.score(Map.of("a.b", 1)))
        .hasMessageContaining("no entry for column 'features'");
  }

  @Test
  void aModelScoresAFileThatWritesNumbersAnotherWay() throws IOException {
    Cli.fit(folder, file(Shop.text(";", (column, cell) -> cell.replace('.', ','))), Shop.OUTCOME)
        .succeeded();
    assertThat(predict(file("price,city,rate\n1.234,Oslo,1\n")).get(0).get("p_buy"))
        .isEqualTo(predict(file("rate;price;city\n1;1,234;Oslo\n")).get(0).get("p_buy"));
  }

  @Test
  void flagsNameColumnsForThePenaltyAndTheFolds() throws IOException {
    Path input = file(Shop.withColumn("part,w", (i, row) -> i % 3 + ",2"));
    Cli.run(
            "fit",
            input,
            Shop.OUTCOME,
            "--fold-col",
            "part",
            "--num-folds",
            3,
            "--weight",
            "w",
            "--penalty-factors",
            "price=0,rate=0",
            "--proportional-features",
            "price",
            "--stage-zero-fraction",
            0.8,
            "--model",
            folder.resolve("model"),
            "--json",
            folder.resolve("model.json"))
        .succeeded();
    double[][] coefficients = Cli.model(folder).coefficients();
    assertThat(coefficients[0][0]).isNotZero().isEqualTo(coefficients[1][0]);
    assertThat(coefficients[0][1]).isNotEqualTo(coefficients[1][1]);
    assertThat(Cli.run("evaluate", input, "--model", folder.resolve("model")).succeeded().out())
        .contains("200 rows, weight 400");
    assertThat(
            Cli.run(
                    "fit",
                    input,
                    Shop.OUTCOME,
                    "--features",
                    "price,city",
                    "--reg-param",
                    0,
                    "--tie-from",
                    1,
                    "--standard-errors",
                    true,
                    "--model",
                    folder.resolve("free"))
                .succeeded()
                .out())
        .contains("Coefficients (standard errors)", "(intercept)", "3 levels, against");
  }

  @Test
  void thePublishedTablesFitAsTheyAre() throws IOException {
    Cli ads =
        Cli.run(
                "fit",
                Reference.published("facebook-ads.csv"),
                "--counts",
                "Impressions,Clicks,Total_Conversion,Approved_Conversion",
                "--drop",
                "Spent,fb_campaign_id",
                "--model",
                folder.resolve("ads"))
            .succeeded();
    assertThat(ads.out()).contains("Read 1,143 rows", "213,434,828", "1,079", "; converged");
    assertThat(ads.err()).contains("218 rows", "'ad_id'");
    Cli.fit(folder, Reference.published("winequality-red.csv"), "--label", "quality").succeeded();
    JsonObject expected =
        Reference.cases("fits.json").stream()
            .filter(
                fit -> fit.toString().contains("wine-red.csv.gz\",\"params\":{\"regParam\":0.002}"))
            .findFirst()
            .orElseThrow();
    assertThat(Cli.model(folder).intercepts())
        .containsExactly(
            Json.GSON.fromJson(expected.get("intercepts"), double[].class), within(1e-4));
    assertThat(
            Cli.fit(folder, Reference.published("hillstrom.csv"), "--stages", "visit,conversion")
                .succeeded()
                .err())
        .contains("'spend' gives away");
  }
}
