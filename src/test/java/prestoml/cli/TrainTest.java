package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.FunnelModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Naive;
import prestoml.testing.Reads;
import prestoml.testing.Reference;

class TrainTest {
  private static final Path CASES = Path.of("src", "test", "resources", "cases");
  private static final List<String> STAGES =
      List.of("--label", "stage", "--order", "view,cart,order");

  @TempDir Path folder;

  private Cli run(String command, Object input, Object... flags) {
    return Cli.run(
        command,
        input,
        List.of(flags),
        "--model",
        folder.resolve("model"),
        "--json",
        folder.resolve("model.json"),
        "--overwrite");
  }

  private Cli predict(Object input) {
    return Cli.run(
            "predict",
            input,
            "--model",
            folder.resolve("model"),
            "--output",
            folder.resolve("out.csv"),
            "--overwrite")
        .succeeded();
  }

  private double mean(String column) {
    return Cli.records(folder.resolve("out.csv")).stream()
        .mapToDouble(row -> Double.parseDouble(row.get(column)))
        .average()
        .orElseThrow();
  }

  @Test
  void aTrainedModelPredictsEvaluatesAndServesAsAFittedOneDoes() throws IOException {
    Path input =
        Files.writeString(
            folder.resolve("a.csv"), Shop.withColumn("probability", (i, row) -> i % 5 + ""));
    assertThat(
            run("train", input, Shop.OUTCOME, "--report", folder.resolve("r.html"))
                .succeeded()
                .out())
        .startsWith("Read 200 rows")
        .containsPattern(
            "(?s)The columns that matter for reaching 'buy'.*?\\n  price .*; converged");
    assertThat(Files.readString(folder.resolve("r.html"))).contains("city=Oslo");
    assertThat(Cli.run("evaluate", input, "--model", folder.resolve("model")).succeeded().out())
        .contains("200 rows, weight 200");

    Path fresh =
        Files.writeString(
            folder.resolve("b.csv"),
            "rate;price;city;probability\n0,5;1.234,5;Oslo;1\n;12;Bergen;1\n");
    assertThat(predict(fresh).err())
        .contains("'rate' is missing in 1 row", "has not seen in 1 row", "'Bergen'");
    Map<String, String> first = Cli.records(folder.resolve("out.csv")).get(0);
    assertThat(first)
        .containsOnlyKeys(
            "rate",
            "price",
            "city",
            "probability",
            "p_none",
            "p_click",
            "p_buy",
            "reach_click",
            "reach_buy");
    assertThat(Double.parseDouble(first.get("p_buy")))
        .isCloseTo(
            Scorer.load(folder.resolve("model.json"))
                .score(Map.of("rate", 0.5, "price", 1234.5, "city", "Oslo", "probability", 1))
                .probabilities()[2],
            within(1e-12));
  }

  @Test
  void badInputIsNamedByLineAndLeavesTheOldModel() throws IOException {
    run("train", Files.writeString(folder.resolve("a.csv"), Shop.csv()), Shop.OUTCOME).succeeded();
    String saved = FunnelModel.load(folder.resolve("model").toString()).toJson();
    run(
            "train",
            Files.writeString(folder.resolve("a.csv"), Shop.withLine(7, "call us,Oslo,0.5,1,0")),
            Shop.OUTCOME)
        .refused("Line 7", "'call us'", "--categorical");
    run("train", folder.resolve("a.csv"), Shop.OUTCOME, "--group-col", "buy")
        .refused("cannot be the group too");
    assertThat(FunnelModel.load(folder.resolve("model").toString()).toJson()).isEqualTo(saved);
    Files.write(folder.resolve("model/data/model.json.gz"), new byte[] {31, -117, 8});
    Cli.run("evaluate", folder.resolve("a.csv"), "--model", folder.resolve("model"))
        .refused("Cannot load model", "corrupt");
  }

  @Test
  void aPipelineFromTheFirstFormatStillPredicts() throws IOException {
    Path fixture = Path.of("src", "test", "resources", "formats", "1");
    Path input =
        Files.write(
            folder.resolve("a.csv"),
            Files.readAllLines(fixture.resolve("scored.csv")).stream()
                .map(line -> String.join(",", Arrays.copyOf(line.split(",", -1), 12)))
                .toList());
    Cli.run(
            "predict",
            input,
            "--model",
            fixture.resolve("model"),
            "--output",
            folder.resolve("out.csv"))
        .succeeded();
    assertThat(mean("p_bought"))
        .isCloseTo(
            Cli.records(fixture.resolve("scored.csv")).stream()
                .mapToDouble(row -> Double.parseDouble(row.get("p_bought")))
                .average()
                .orElseThrow(),
            within(1e-14));
  }

  @Test
  void unseenLevelsAreCountedHoweverManyThereAre() throws IOException {
    Function<Integer, String> table =
        from ->
            "site,click,buy\n"
                + IntStream.range(0, 2400)
                    .mapToObj(
                        i -> "s" + (from + i / 2) + "," + i % 2 + "," + (i % 6 == 1 ? 1 : 0) + "\n")
                    .collect(Collectors.joining());
    Path input = Files.writeString(folder.resolve("a.csv"), table.apply(0));
    assertThat(run("train", input, Shop.OUTCOME).succeeded().out())
        .contains("category with 1,200 levels");
    assertThat(predict(input).err()).doesNotContain("warning");
    assertThat(predict(Files.writeString(input, table.apply(5))).err())
        .contains("has not seen", "in 10 rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fit", "train"})
  void aThinMiddleStageLeavesTheRatesRightAndPriceIsFound(String command) throws IOException {
    Path input = CASES.resolve("skipped_middle_price.csv");
    assertThat(run(command, input, STAGES).succeeded().err()).doesNotContain("Do not use");
    predict(input);
    assertThat(mean("reach_cart")).isCloseTo(369 / 3000.0, withinPercentage(5));
    assertThat(mean("p_cart")).isCloseTo(219 / 3000.0, withinPercentage(5));
    assertThat(mean("reach_order")).isCloseTo(150 / 3000.0, withinPercentage(5));
    Scorer scorer = Scorer.load(folder.resolve("model.json"));
    assertThat(scorer.score(Map.of("channel", "web", "price", 10)).probabilities()[2])
        .isGreaterThan(2 * scorer.score(Map.of("channel", "web", "price", 45)).probabilities()[2]);
  }

  @Test
  void anExactFitThatCrossingSpoilsStaysAndSaysSo() {
    Path input = CASES.resolve("skipped_middle.csv");
    assertThat(run("fit", input, STAGES, "--reg-param", 0.001).succeeded().err())
        .containsPattern(
            "predicts that 5\\d\\.\\d% reach 'cart', but 6.50% did. Do not use these probabilities.*loss to reach");
    assertThat(run("fit", input, STAGES, "--reg-param", 0.001, "--loss", "reach").succeeded().err())
        .doesNotContain("Do not use");
    predict(input);
    assertThat(mean("reach_cart")).isCloseTo(0.065, withinPercentage(5));
  }

  @Test
  @Tag("slow")
  void compareSaysSoWhenARivalWins() throws IOException {
    // A cascade is the truth here: the first step rises steeply with x and the second falls, so no
    // one line gives the last stage.
    Random random = new Random(1);
    Path input =
        Files.writeString(
            folder.resolve("a.csv"),
            "x,click,buy\n"
                + Stream.generate(
                        () -> {
                          double x = random.nextGaussian();
                          boolean click = random.nextDouble() < Naive.sigmoid(3 * x);
                          return x
                              + ","
                              + click
                              + ","
                              + (click && random.nextDouble() < Naive.sigmoid(-3 * x))
                              + "\n";
                        })
                    .limit(3000)
                    .collect(Collectors.joining()));
    assertThat(Cli.run("compare", input, Shop.OUTCOME, "--splits", 2).succeeded().out())
        .containsPattern("tuned logistic +\\S+ +\\S+ +learned is better")
        .containsPattern("tuned cascade +\\S+ +\\S+ +PRESTO is worse")
        .contains("Lowest held-out log loss: tuned cascade.");
  }

  @Test
  @Tag("slow")
  void theFacebookAdsTrainAsTheyAre() {
    Cli ads =
        run(
                "train",
                Reference.published("facebook-ads.csv"),
                "--counts",
                "Impressions,Clicks,Total_Conversion,Approved_Conversion")
            .succeeded();
    assertThat(ads.out()).contains("213,434,828", "; converged");
    assertThat(ads.err()).contains("218 rows").doesNotContain("Do not use");
  }

  @Test
  @Tag("slow")
  void trainingWithAReportReadsTheFileOnceBesideItsSamples() throws IOException {
    String rows = Shop.csv().substring(Shop.csv().indexOf('\n') + 1).replace("o", "o".repeat(1500));
    Path input = Files.writeString(folder.resolve("a.csv"), Shop.csv() + rows.repeat(100));
    long before = Reads.bytes();
    run("train", input, Shop.OUTCOME, "--report", folder.resolve("r.html")).succeeded();
    assertThat((double) (Reads.bytes() - before) / (double) Files.size(input)).isBetween(1.0, 1.5);
  }
}
