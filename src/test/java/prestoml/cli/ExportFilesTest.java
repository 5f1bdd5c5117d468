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
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.FunnelClassifier;
import prestoml.format.PortableModel;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** Ordinary files fit, and score with their cells as they were. */
@Tag("slow")
class ExportFilesTest {
  private Cases cases;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) {
    cases = new Cases(folder);
  }

  private double[] numbers() throws IOException {
    return Naive.flat(cases.model().intercepts(), cases.model().coefficients());
  }

  @Test
  void otherLayoutsGiveTheModelOfThePlainFile() throws IOException {
    cases.fit("plain.csv", L).succeeded();
    double[] expected = numbers();
    for (List<Object> run :
        List.<List<Object>>of(
            List.of("headerless.tsv", "--columns=stage,price,device"),
            List.of("nested.jsonl"),
            List.of("r_write_table.tsv"),
            List.of("nanos.parquet"),
            List.of("time_of_day.parquet"),
            List.of(
                cases.write(
                    "spaced.txt",
                    Files.readString(Cases.file("r_write_table.tsv")).replace('\t', ' '))))) {
      cases.fit(run.get(0), L, run.subList(1, run.size())).succeeded();
      assertThat(numbers()).as("%s", run).containsExactly(expected, within(1e-6));
      cases.train(run.get(0), L, run.subList(1, run.size())).succeeded();
      cases.predict(run.get(0), run.subList(1, run.size())).succeeded();
      assertThat(cases.scored()).hasSize(120);
    }
    cases.fit("headerless.tsv", L).refused("--columns");
    cases.fit("headerless.tsv", L, "--columns=stage,price").refused("2 names");
  }

  @Test
  void libsvmGivesThePlainFilesScores() throws IOException {
    cases.fit("plain.csv", L).succeeded();
    cases.predict("plain.csv").succeeded();
    double[] expected = cases.scored("reach_2");
    cases.fit("rows.libsvm", "--label", "label").succeeded();
    cases.predict("rows.libsvm").succeeded();
    assertThat(cases.scored("reach_2")).containsExactly(expected, within(1e-6));
    cases.predict(cases.write("new.libsvm", "0 1:46.65\n")).succeeded();
    assertThat(cases.scored("reach_2")).containsExactly(new double[] {expected[2]}, within(1e-6));
    assertThat(
            cases
                .train(
                    cases.write(
                        "wide.svm",
                        Files.readString(Cases.file("rows.libsvm")).replace(" 2:", " 5000:")),
                    "--label",
                    "label")
                .succeeded()
                .out())
        .contains("vector of 5,001");
    cases.predict(cases.folder().resolve("new.libsvm")).succeeded();
  }

  @Test
  void aRecordsFieldsAreColumnsInEveryDoor() throws IOException {
    cases.train("nested.jsonl", L).succeeded();
    cases.predict("nested.jsonl").succeeded();
    assertThat(cases.scored().get(0))
        .containsEntry("device", "{\"category\":\"phone\"}")
        .doesNotContainKey("device.category");
    double expected = cases.scored("p_2")[0];
    assertThat(
            cases
                .scorer()
                .score(Map.of("price", 19.15, "device", Map.of("category", "phone")))
                .probabilities()[2])
        .isCloseTo(expected, within(1e-12));
    Dataset<Row> rows = Sparks.session().read().json(Cases.file("nested.jsonl").toString());
    assertThat(
            new FunnelClassifier()
                .setStageCol("stage")
                .fit(rows)
                .transform(rows)
                .first()
                .<org.apache.spark.ml.linalg.Vector>getAs("probability")
                .apply(2))
        .isCloseTo(expected, within(1e-6));
  }

  @Test
  void twinNamesAreToldApart() {
    cases.both("twin_names.csv", C, "--features", "ad,device").forEach(Cli::succeeded);
    cases.fit("twin_names.csv", C, "--drop", "note").refused("'note (1)', 'note (2)'");
  }

  @Test
  void aWorkbookGivesTheModelOfItsText() throws IOException {
    cases.fit("totals_none.csv", C).succeeded();
    PortableModel expected = cases.model();
    Cli fit = cases.fit("report.xlsx", C, "--features", "ad,device").succeeded();
    Cli.assertSame(cases.model(), expected);
    assertThat(fit.out() + fit.err()).contains("sheet 'Ads'", "Line 17 of report.xlsx");
    cases.predict("report.xlsx").succeeded();
    assertThat(cases.scored().get(0))
        .containsAllEntriesOf(
            Map.of("views", "437", "day", "2024-03-01", "zip", "00713", "share", "0.125"));
    cases.fit("report.xlsx", C, "--sheet", "Nowhere").refused("'About', 'Ads'");
  }

  @Test
  void whatTrainsAlsoScores() throws IOException {
    for (boolean learned : new boolean[] {false, true}) {
      (learned
              ? cases.train("nulls_left_out_train.jsonl", L)
              : cases.fit("nulls_left_out_train.jsonl", L))
          .succeeded();
      cases.predict("nulls_left_out_new.jsonl").succeeded();
      assertThat(cases.scored("p_2")[0])
          .isCloseTo(
              cases
                  .scorer()
                  .score(Map.of("price", 12.5, "device", "phone", "coupon", ""))
                  .probabilities()[2],
              within(1e-12));
      (learned ? cases.train("grouped_train.csv", L) : cases.fit("grouped_train.csv", L))
          .succeeded();
      assertThat(cases.predict("grouped_new.csv").succeeded().err())
          .contains("as 1250", "--decimal");
      assertThat(cases.scored("p_0")[0])
          .isCloseTo(
              cases.scorer().score(Map.of("budget", 1250)).probabilities()[0], within(1e-12));
    }
    cases.predict(cases.write("other.jsonl", "{\"a\":1}\n")).refused("no column 'budget'");
  }

  @Test
  void anUnseenHashedLevelIsNamed() {
    assertThat(cases.fit("ids_train.csv", L).succeeded().out()).contains("hashed");
    assertThat(cases.predict("ids_new.csv").succeeded().err())
        .containsPattern("'item_id' has levels that the model has not seen.*'999999'")
        .doesNotContain("'5001'");
    assertThat(cases.predict("ids_train.csv").succeeded().err()).doesNotContain("not seen");
  }

  @Test
  void cellsComeOutAsTheyWentIn() throws IOException {
    Path input =
        cases.write(
            "a.csv",
            Files.readString(Cases.file("keep_cells.csv"))
                + " mugs ,phone,--\nmugs,phone, =1+1\nmugs,phone,\" a,b \"\n");
    for (boolean learned : new boolean[] {false, true}) {
      (learned ? cases.train("totals_none.csv", C) : cases.fit("totals_none.csv", C)).succeeded();
      cases.predict(input).succeeded();
      assertThat(Files.readString(cases.folder().resolve("out.csv")))
          .contains(
              "mugs,phone, --,",
              "mugs,phone, padded ,",
              "\n mugs ,phone,--,",
              "phone,' =1+1,",
              "phone,\" a,b \",");
      assertThat(Arrays.stream(cases.scored("p_orders")).distinct()).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\u00a92024 An Ad Platform. All rights reserved.\n",
        "\n\"Made on Friday, by the report\",,,,\nFilters: none\n"
      })
  void remarksUnderAReportAreSkipped(String footer) throws IOException {
    String report = Files.readString(Cases.file("totals_none.csv"));
    assertThat(cases.fit(cases.write("a.csv", report + footer), C).succeeded().out())
        .contains("Read 12 rows", "remarks under the rows skipped");
    cases.fit(cases.write("a.csv", report + "blue teapots\n"), C).refused("Line 14", "1 cell,");
  }

  @Test
  void aMergedLabelBelongsToEachOfItsRows() throws IOException {
    cases.fit("totals_none.csv", C).succeeded();
    PortableModel expected = cases.model();
    assertThat(cases.fit("merged.xlsx", C).succeeded().out()).contains("remarks under the rows");
    Cli.assertSame(cases.model(), expected);
  }
}
