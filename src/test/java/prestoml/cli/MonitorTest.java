package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code evaluate} and {@code drift} on the command line. */
@Tag("slow")
class MonitorTest {
  private Cases cases;
  private Path model;
  private Path day;

  @BeforeEach
  void makeAFolder(@TempDir Path folder) throws IOException {
    cases = new Cases(folder);
    model = folder.resolve("model");
    day = cases.write("a.csv", Shop.csv());
  }

  @Test
  void driftFailsOnlyIfAskedAndStillWritesItsOutputs() throws IOException {
    cases.train(day, Shop.OUTCOME).succeeded();
    Path renamed = cases.write("b.csv", Shop.csv().replace("Oslo", "=Oslo"));
    Path out = cases.folder().resolve("out.csv");
    Path page = cases.folder().resolve("drift.html");
    assertThat(Cli.run("drift", day, "--model", model, "--fail").succeeded().out())
        .contains("No column has drifted");
    Cli.run("drift", renamed, "--model", model).succeeded();
    assertThat(
            Cli.run("drift", renamed, "--model", model, "--fail", "--output", out, "--report", page)
                .status())
        .isEqualTo(3);
    assertThat(cases.scored().get(0))
        .containsEntry("column", "city")
        .containsEntry("drifted", "true");
    assertThat(page).content().contains("has drifted: 'city'");

    cases.evaluate(renamed, "--by=city", "--output", out, "--overwrite").succeeded();
    assertThat(cases.scored()).anyMatch(row -> row.get("segment").equals("'=Oslo"));
    cases.evaluate(day, "--report", model, "--overwrite").refused("would change the model");
    cases.evaluate(day, "--report", out, "--output", out, "--overwrite").refused("another output");
    cases.evaluate(day, "--by=week", "--output", out, "--overwrite").refused("--time");
    assertThat(cases.scored()).isNotEmpty();
  }

  @Test
  void thePapersModelIsJudgedAsFarAsItCanBe() throws IOException {
    cases.fit(day, Shop.OUTCOME).succeeded();
    Cli drift =
        Cli.run("drift", cases.write("b.csv", Shop.csv().replace("Oslo", "OSL")), "--model", model)
            .succeeded();
    assertThat(drift.out()).contains("has drifted: 'city'.");
    assertThat(drift.err()).contains("keeps no distributions");
    List<String> lines = Shop.csv().lines().toList();
    Path dated =
        cases.write(
            "c.csv",
            IntStream.range(0, lines.size())
                .mapToObj(
                    i ->
                        lines.get(i)
                            + (i == 0 ? ",sent,old" : ",2025-0" + (1 + i % 2) + "-15,0.5")
                            + "\n")
                .collect(Collectors.joining()));
    assertThat(
            cases
                .evaluate(
                    dated,
                    "--by=month",
                    "--against=old",
                    "--report",
                    cases.folder().resolve("e.html"))
                .succeeded()
                .out())
        .contains("2025-01", "2025-02", "better than 'old'");
  }
}
