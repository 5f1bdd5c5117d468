package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.testing.Processes;
import prestoml.testing.Reference;

/** The launcher and the packaged jar, from outside the checkout. */
class CommandLineIT {
  private static final String PRESTOML = Path.of("bin", "prestoml").toAbsolutePath().toString();

  @TempDir Path folder;

  @Test
  @Tag("slow")
  void theDemoFitsOnOneScreenAndItsNextCommandsRun() throws Exception {
    Instant start = Instant.now();
    Processes.Result demo = Processes.run(folder, PRESTOML, "demo").succeeded();
    // Ten seconds of silence earn a line of progress.
    int silences = (int) Duration.between(start, Instant.now()).toSeconds() / 10;
    assertThat((demo.err() + demo.out()).lines())
        .hasSizeLessThan(21 + silences)
        .allMatch(line -> line.length() <= 100);
    assertThat(demo.out())
        .contains("  prestoml train ", "  prestoml fit ", "tuned cascade", "tuned logistic");
    assertThat(folder.toFile().list()).isEmpty();
    Path report = Path.of(demo.err().substring(demo.err().indexOf("wrote ") + 6).strip());
    assertThat(report).content().contains("A simulated click log");
    Files.delete(report);
    Files.delete(report.getParent());

    String next = demo.out().substring(demo.out().indexOf("bin/prestoml"));
    Processes.run(folder, "sh", "-ec", next.replace("bin/prestoml", "'" + PRESTOML + "'"))
        .succeeded();
    assertThat(folder.resolve("try")).isDirectory();
  }

  @Test
  @Tag("slow")
  void aRealFunnelIsFittedAndScored() throws Exception {
    String hillstrom = Reference.published("hillstrom.csv");
    Processes.run(
            folder,
            PRESTOML,
            "fit",
            hillstrom,
            "--stages",
            "visit,conversion",
            "--drop",
            "spend",
            "--model",
            "m")
        .succeeded();
    Processes.run(folder, PRESTOML, "predict", hillstrom, "--model", "m", "--output", "scored.csv")
        .succeeded();
    List<String> lines = Files.readAllLines(folder.resolve("scored.csv"));
    assertThat(lines).hasSize(64_001);
    assertThat(lines.get(0))
        .endsWith("spend,p_none,p_visit,p_conversion,reach_visit,reach_conversion");
    assertThat(
            lines.stream()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
                .sum())
        .isCloseTo(578, withinPercentage(3));
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("m", "scored.csv");
  }

  @Test
  void badUsageExitsWithTwo() throws Exception {
    // The flag spares the launcher making its archive.
    Processes.Result result =
        Processes.run(
            folder,
            "env",
            "PRESTOML_JAVA_OPTS=-Xshare:off",
            PRESTOML,
            "fit",
            "absent.csv",
            "--label",
            "y",
            "--model",
            "m");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
  }

  @Test
  void theScorerServesFromManyThreadsWithOnlyTheJar() throws Exception {
    Files.writeString(
        folder.resolve("Serve.java"),
        """
        import java.nio.file.*;
        import java.util.*;
        import java.util.stream.*;

        public class Serve {
          public static void main(String[] args) throws Exception {
            var scorer = prestoml.scoring.Scorer.load(Path.of(args[0], "model.json"));
            var lines = Files.readAllLines(Path.of(args[0], "scored.csv"));
            String[] header = lines.get(0).split(",");
            System.out.print(IntStream.range(0, 20_000).parallel().mapToDouble(i -> {
              String[] cells = lines.get(1 + i % 20).split(",");
              Map<String, String> record = new HashMap<>();
              IntStream.range(0, header.length).forEach(c -> record.put(header[c], cells[c]));
              return Math.abs(scorer.score(record).probabilities()[3] - Double.parseDouble(record.get("p_bought")));
            }).max().getAsDouble());
          }
        }
        """);
    assertThat(
            Double.parseDouble(
                Processes.run(
                        folder,
                        Processes.JAVA,
                        "-cp",
                        Processes.jar(),
                        "Serve.java",
                        FormatFixturesTest.VERSION_1.toString())
                    .succeeded()
                    .out()))
        .isLessThan(1e-12);
    try (java.util.zip.ZipFile jar = new java.util.zip.ZipFile(Processes.jar())) {
      assertThat(jar.stream().map(java.util.zip.ZipEntry::getName))
          .allMatch(name -> name.startsWith("prestoml/") || name.startsWith("META-INF/"));
    }
  }
}
