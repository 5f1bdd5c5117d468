package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.FunnelModel;
import prestoml.testing.Processes;

/**
 * The script of docs/how-to/daily-job.md, over two weeks in which one day's prices come in cents.
 */
@Tag("slow")
class DailyJobTest {
  private static final LocalDate FIRST = LocalDate.parse("2025-01-08");
  private static final LocalDate BROKEN = FIRST.plusDays(8);
  private static final int DAYS = 14;

  @TempDir Path folder;

  /**
   * Bash expands the script, and its commands then run in this JVM. As under {@code set -e}, the
   * first that fails ends it.
   */
  private Cli run(String script, Object day) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("job.sh"), "bin/prestoml() { printf '%s\\t' \"$@\"; echo; }\n" + script);
    Cli last = null;
    for (String command :
        Processes.run(new ProcessBuilder("bash", file.toString(), day.toString()))
            .succeeded()
            .out()
            .lines()
            .toList()) {
      Stream<Object> words =
          Stream.of(command.strip().split("\t", -1))
              .map(word -> word.matches("m|events.csv|out/.*") ? folder.resolve(word) : word);
      last = Cli.run(words.toList());
      if (last.status() != 0) {
        break;
      }
    }
    return last;
  }

  @Test
  void itStopsAtTheBreakAloneAndCountsEachJourneyOnce() throws Exception {
    List<String> blocks =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Path.of("docs/how-to/daily-job.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    run(blocks.get(0).replace("simulate events", "simulate events --rows 10500"), "").succeeded();
    Path events = folder.resolve("events.csv");
    Path model = folder.resolve("m");
    List<String> whole = Files.readAllLines(events);
    double predicted = 0;
    double bought = 0;
    for (LocalDate day : FIRST.datesUntil(FIRST.plusDays(DAYS)).toList()) {
      if (day.equals(BROKEN)) {
        byte[] before = Files.readAllBytes(model.resolve("data/model.json.gz"));
        Files.write(events, inCents(whole));
        assertThat(run(blocks.get(1), day).status()).isEqualTo(3);
        assertThat(Cli.records(folder.resolve("out/drift-" + day + ".csv")))
            .filteredOn(row -> row.get("drifted").equals("true"))
            .extracting(row -> row.get("column"))
            .containsExactly("price");
        assertThat(model.resolve("data/model.json.gz")).hasBinaryContent(before);
        Files.write(events, whole);
      }
      run(blocks.get(1), day).succeeded();
      List<Map<String, String>> closed =
          Cli.records(folder.resolve("out/metrics-" + day + ".csv")).stream()
              .filter(row -> row.get("stage").equals("bought") && !row.get("rows").equals("0"))
              .toList();
      assertThat(closed.get(0))
          .containsEntry("segment", day.minusDays(3).toString())
          .containsEntry("rows", "500");
      predicted += 500 * Double.parseDouble(closed.get(0).get("predicted"));
      bought += Double.parseDouble(closed.get(0).get("events"));
    }
    // The 21 days have 500 journeys each, and the last three are still open.
    assertThat(Arrays.stream(FunnelModel.load(model.toString()).summary().stageWeights()).sum())
        .isCloseTo(18 * 500, within(1.0));
    assertThat(predicted).isCloseTo(bought, within(3 * Math.sqrt(bought)));
  }

  private static List<String> inCents(List<String> lines) {
    int price = List.of(lines.get(0).split(",", -1)).indexOf("price");
    return lines.stream()
        .map(
            line -> {
              String[] cells = line.split(",", -1);
              cells[price] +=
                  line.contains(BROKEN.toString()) && !cells[price].isEmpty() ? "e2" : "";
              return String.join(",", cells);
            })
        .toList();
  }
}
