package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import prestoml.data.Table;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;
import prestoml.util.BadInputException;

/** Random tables, as several programs write them, come back whole. */
class RoundTripTest {
  private static final List<String> NAMES = List.of("id", "title", "note", "stage");
  private static final List<String> PIECES =
      List.of("a", "b c", "7", "\"", "\"", ",", ";", "\t", "\n", "\\", "\u00e9", "'", "|");

  @TempDir Path folder;

  private enum Writer {
    EXCEL(";", "\r\n"),
    PANDAS(",", "\n"),
    PANDAS_TSV("\t", "\n"),
    SPARK(",", "\n"),
    /** As databases dump their tables. */
    UNQUOTED("\t", "\n");

    final String delimiter;
    final String lineEnd;

    Writer(String delimiter, String lineEnd) {
      this.delimiter = delimiter;
      this.lineEnd = lineEnd;
    }

    String write(String cell) {
      if (this == UNQUOTED
          || !(cell.contains(delimiter) || cell.contains("\"") || cell.contains("\n"))) {
        return cell;
      }
      return "\""
          + (this == SPARK ? cell.replaceAll("[\"\\\\]", "\\\\$0") : cell.replace("\"", "\"\""))
          + "\"";
    }
  }

  private record Written(List<List<String>> rows, String text, int blanks) {
    static Written of(Writer writer, Random random, int size) {
      List<String> pieces = new ArrayList<>(PIECES);
      pieces.removeIf(
          piece -> random.nextInt(3) == 0 || (writer == Writer.UNQUOTED && piece.isBlank()));
      pieces.add("z");
      if (writer == Writer.SPARK && !pieces.contains("\"")) {
        // Only an escaped quote tells that Spark has doubled the backslashes.
        pieces.remove("\\");
      }
      Supplier<String> cell =
          () ->
              random
                  .ints(random.nextInt(4), 0, pieces.size())
                  .mapToObj(pieces::get)
                  .collect(Collectors.joining())
                  .trim();
      List<List<String>> rows =
          IntStream.range(0, size)
              .mapToObj(i -> List.of("r" + i, cell.get(), cell.get(), String.valueOf(i % 3)))
              .toList();
      boolean mixed = random.nextBoolean();
      StringBuilder text = new StringBuilder(String.join(writer.delimiter, NAMES) + writer.lineEnd);
      int blanks = 0;
      for (List<String> row : rows) {
        String end = mixed ? List.of("\n", "\r\n", "\r").get(random.nextInt(3)) : writer.lineEnd;
        text.append(row.stream().map(writer::write).collect(Collectors.joining(writer.delimiter)))
            .append(end);
        if (random.nextInt(40) == 0) {
          text.append(end);
          blanks++;
        }
      }
      return new Written(rows, text.toString(), blanks);
    }
  }

  private static List<List<String>> read(String text) {
    Source.Sample sample =
        new Source.Sample("a.txt", text.getBytes(StandardCharsets.UTF_8), true, false, true);
    Dialect dialect = Dialect.detect(sample, List.of("stage"), Usual.DETECT);
    return Records.of(text, dialect.syntax())
        .map(Records.Line::cells)
        .filter(cells -> dialect.isData(Dialect.trimmed(cells), "A line"))
        .toList();
  }

  @ParameterizedTest
  @EnumSource(Writer.class)
  void everyCellComesBack(Writer writer) {
    Random random = new Random(writer.name().hashCode());
    for (int trial = 0; trial < 400; trial++) {
      Written table = Written.of(writer, random, 60 + random.nextInt(60));
      assertThat(read(table.text)).as(table.text).isEqualTo(table.rows);
    }
  }

  /** A few rows may read in two ways. Then they are refused, but none is lost. */
  @ParameterizedTest
  @EnumSource(Writer.class)
  void noRowOfAShortOrDamagedTableVanishes(Writer writer) {
    Random random = new Random(writer.name().hashCode() + 1L);
    int read = 0;
    for (int trial = 0; trial < 2000; trial++) {
      Written table = Written.of(writer, random, 1 + random.nextInt(8));
      // Someone has typed two quotes, at the start of one title and at the end of a later one.
      boolean damaged = trial % 2 == 0 && table.rows.size() > 3 && !table.text.contains("\"");
      String text =
          !damaged
              ? table.text
              : table
                  .text
                  .replace("r1" + writer.delimiter, "r1" + writer.delimiter + "\"")
                  .replace(
                      "r3" + writer.delimiter + table.rows.get(3).get(1),
                      "r3" + writer.delimiter + table.rows.get(3).get(1) + "\"");
      try {
        assertThat(read(text))
            .as(text)
            .map(row -> row.get(0))
            .isEqualTo(table.rows.stream().map(row -> row.get(0)).toList());
        read++;
      } catch (BadInputException e) {
        assertThat(e).as(text).hasMessageContaining("opens a quote");
      }
    }
    assertThat(read).isGreaterThan(1400);
  }

  @ParameterizedTest
  @EnumSource(Writer.class)
  void theExecutorsReadTheSameAndCountTheRest(Writer writer) throws IOException {
    Random random = new Random(writer.name().hashCode() + 2L);
    for (int trial = 0; trial < 3; trial++) {
      Written written = Written.of(writer, random, 200);
      Path file = Files.writeString(folder.resolve(trial + ".txt"), written.text);
      Table table =
          Source.resolve(file.toString(), new Configuration())
              .open(Sparks.session(), List.of("stage"), Usual.DETECT);
      assertThat(table.data().count()).isEqualTo(200);
      assertThat(table.data().collectAsList())
          .map(
              row ->
                  IntStream.range(0, row.size())
                      .mapToObj(i -> Objects.toString(row.get(i), ""))
                      .toList())
          .isEqualTo(written.rows);
      assertThat(table.skippedLines()).isEqualTo(written.blanks);
    }
  }

  @Test
  void aCellWithLineEndsIsNoRowsIfWordsStandWhereNumbersBelong() {
    assertThat(
            read(
                "id,stage,address\n1,0,\"12 Main St\nSpringfield, IL, 62701\"\n2,1,\t\"a, b\"\t\n"))
        .containsExactly(
            List.of("1", "0", "12 Main St\nSpringfield, IL, 62701"), List.of("2", "1", "a, b"));
  }

  @Test
  void rowsBetweenTwoStrayQuotesAreRefusedEvenAmongCellsWithLineEnds() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.csv"),
            "id,title,note,stage\n0,\"two\nlines\",x,0\n1,\"Slim,x,0\n4,24\",x,1\n");
    Table table =
        Source.resolve(file.toString(), new Configuration())
            .open(Sparks.session(), List.of("stage"), Usual.DETECT);
    assertThatThrownBy(() -> table.guarded(table.data()::count))
        .hasMessageContaining("Line 4 of a.csv opens a quote that closes on line 5");
  }
}
