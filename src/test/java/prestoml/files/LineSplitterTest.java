package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.data.ColumnBatches;
import prestoml.data.Table;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;
import prestoml.util.BadInputException;

class LineSplitterTest {
  private static final List<String> PIECES =
      List.of(
          "a",
          "7",
          "",
          " ",
          "\"",
          "\"\"",
          "\u00e9",
          "\ud83d\ude00",
          "#",
          "\\",
          "x y",
          "one",
          "\u00a0",
          "\0");
  private static final List<String> NAMES = List.of("one", "two", "three");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {",", "\t", ";"})
  void linesAreSplitAsRecordsSplitsThem(String delimiter) throws IOException {
    Random random = new Random(delimiter.charAt(0));
    Dialect dialect =
        new Dialect("UTF-8", Syntax.usual(delimiter.charAt(0)).singleLine(), List.of(), NAMES, "");
    String header = String.join(delimiter, NAMES);
    Supplier<String> cell =
        () -> {
          String text =
              random
                  .ints(random.nextInt(4), 0, PIECES.size())
                  .mapToObj(PIECES::get)
                  .collect(Collectors.joining());
          return random.nextInt(3) > 0
              ? text
              : "\"" + text + (random.nextBoolean() ? delimiter : "") + "\"";
        };
    // The odd lines come after the part from which the dialect is detected.
    String lines =
        Stream.generate(() -> Stream.generate(cell).limit(3).collect(Collectors.joining(delimiter)))
            .limit(6000)
            .filter(line -> isTaken(dialect, line))
            .collect(Collectors.joining(delimiter.equals(";") ? "\r\n" : "\n"));
    String start =
        "\ufeff"
            + header
            + "\n"
            + ("1" + delimiter + "x".repeat(9000) + delimiter + "2\n").repeat(500);
    Path file = Files.writeString(folder.resolve("a.csv"), start + lines + "\n\n" + header + "\n");
    Table table =
        Source.resolve(file.toString(), new Configuration())
            .open(Sparks.session(), NAMES, Usual.DETECT);
    List<List<String>> expected =
        Records.of(lines, dialect.syntax())
            .filter(line -> dialect.isData(Dialect.trimmed(line.cells()), "A line"))
            .map(
                line ->
                    line.cells().stream()
                        .limit(3)
                        .map(own -> own.isEmpty() ? "null" : own)
                        .toList())
            .toList();
    assertThat(expected).hasSizeGreaterThan(2000);
    for (ColumnBatches batches : List.of(table.batches(NAMES), ColumnBatches.of(table.data()))) {
      List<List<String>> split = cells(batches);
      assertThat(split.subList(500, split.size())).isEqualTo(expected);
    }
  }

  private static boolean isTaken(Dialect dialect, String line) {
    try {
      new LineSplitter(dialect, new int[0], new Skips(new LineCount(), new LineCount()))
          .rows(line.getBytes(StandardCharsets.UTF_8));
      return true;
    } catch (BadInputException refused) {
      return false;
    }
  }

  private static List<List<String>> cells(ColumnBatches sheets) {
    try (sheets) {
      return sheets
          .rdd()
          .flatMap(
              sheet ->
                  IntStream.range(0, sheet.rows())
                      .mapToObj(
                          row ->
                              IntStream.range(0, NAMES.size())
                                  .mapToObj(column -> String.valueOf(sheet.cell(row, column)))
                                  .toList())
                      .iterator())
          .collect();
    }
  }
}
