package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.data.Table;
import prestoml.parse.Cells;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;
import prestoml.util.BadInputException;

/** Files that are quoted, packed, nested or typed in unusual ways give the cells that they hold. */
class StoredFormsTest {
  private static final Path CASES = Path.of("src/test/resources/cases/files");

  @TempDir Path folder;

  private static Table open(Path input) throws IOException {
    return Source.resolve(input.toString(), new Configuration())
        .open(Sparks.session(), List.of("stage"), Usual.DETECT);
  }

  private static List<String> cells(Path input, String column) throws IOException {
    Table table = open(input);
    return table.guarded(table.inFileOrder().select(column)::collectAsList).stream()
        .map(row -> Cells.text(row.get(0)))
        .toList();
  }

  private static void assertStages(Path input, int rows, int first, int second) throws IOException {
    List<String> stages = cells(input, "stage");
    assertThat(stages).hasSize(rows);
    assertThat(stages).filteredOn(stage -> !stage.equals("0")).hasSize(first);
    assertThat(stages).filteredOn("2"::equals).hasSize(second);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain.csv.zst",
        "plain.csv.lz4",
        "inner-gzip.parquet.gz",
        "no-styles.xlsx",
        "spark-escapes-comma.csv"
      })
  void everyRowIsRead(String name) throws IOException {
    assertStages(CASES.resolve(name), 120, 53, 15);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mixed-line-ends.csv", "stray-quotes.tsv"})
  void noLinesRunTogether(String name) throws IOException {
    assertStages(CASES.resolve(name), 600, 229, 85);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "spark-escapes.csv; item; 24\" monitor|the \"slim\" stand|cable",
        "stores; store; 007|012|120",
        "nested; region; north|south",
        "empty-formula.xlsx; band; high|",
        "escaped-return.xlsx; device; desk|phone"
      })
  void aColumnHasItsLevels(String name, String column, String levels) throws IOException {
    assertThat(cells(CASES.resolve(name), column)).containsOnly(levels.split("\\|", -1));
  }

  @ParameterizedTest
  @CsvSource({"iso-dates.xlsx, day, 2025-03-01T09:30:00", "currency-format.xlsx, cost, 10.25"})
  void aWorkbooksCellIsWhatItShows(String name, String column, String first) throws IOException {
    assertThat(cells(CASES.resolve(name), column)).startsWith(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "14||45717|2025-03-01",
        "164|dd.mm.yyyy hh:mm:ss.000|45717.5|2025-03-01T12:00:00",
        "164|[$-409]d-mmm-yy;@|45717|2025-03-01",
        "21||0.25|06:00:00",
        "164|0.0 days|3.5|3.5",
        "164|#,##0 DKK|12|12",
        "164|[h]:mm|1.5|1.5",
        "164|00000|1850|01850"
      })
  void aFormatTellsWhatANumberIs(int id, String code, BigDecimal number, String shown) {
    assertThat(CellFormat.of(id, Objects.toString(code, "")).read(number, false))
        .hasToString(shown);
  }

  @Test
  void rowsWithoutNumbersAreCountedFromOne() throws IOException {
    assertThat(open(CASES.resolve("no-row-numbers.xlsx")).locate("price", "ask"::equals))
        .startsWith("Line 30 ");
  }

  @Test
  void packedParquetIsToBeUnpacked() {
    assertThatThrownBy(() -> open(CASES.resolve("outer-gzip.parquet.gz")))
        .hasMessageContaining("Unpack it");
  }

  private Path packed(String name, String format, String text) throws Exception {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    try (OutputStream out =
        new CompressorStreamFactory()
            .createCompressorOutputStream(format, Files.newOutputStream(file))) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
    return file;
  }

  @ParameterizedTest
  @CsvSource({"a.csv.xz, xz", "a.csv, gz", "a.csv.gz, zstd", "a.csv.bz2, bzip2"})
  void theFirstBytesTellHowAFileIsPacked(String name, String format) throws Exception {
    Path file = packed(name, format, Files.readString(CASES.resolve("plain.csv")));
    assertStages(file, 120, 53, 15);

    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length - 30));
    assertThatThrownBy(() -> cells(file, "stage"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(name);
  }

  @Test
  void packedJsonKeepsItsFolders() throws Exception {
    packed("log/store=007/a.jsonl.zst", "zstd", "{\"stage\": 1}\n\n{\"stage\": 0}\n");
    packed("log/store=a%2Fb/a.jsonl.zst", "zstd", "{\"stage\": 2}\n");
    assertThat(cells(folder.resolve("log"), "stage")).containsExactly("1", "0", "2");
    assertThat(cells(folder.resolve("log"), "store")).containsExactly("007", "007", "a/b");
  }

  @Test
  void twoObjectsOnOneLineAreRefusedPastTheSample() throws IOException {
    String row = "{\"stage\": 1, \"note\": \"" + "x".repeat(9000) + "\"}";
    Path file =
        Files.writeString(
            folder.resolve("a.jsonl"), (row + "\n").repeat(500) + "{\"stage\": 0}{\"stage\": 1}\n");
    assertThatThrownBy(() -> open(file)).hasMessageContaining("not one whole JSON object");
  }

  @Test
  void twoArraysInOneFileAreRefused() throws IOException {
    String array = "[{\"stage\": 1, \"note\": \"] \\\"[\"},\n {\"stage\": 0}]\n";
    assertThat(cells(Files.writeString(folder.resolve("a.json"), array), "stage"))
        .containsExactly("1", "0");
    Path joined = Files.writeString(folder.resolve("b.json"), array + array);
    assertThatThrownBy(() -> open(joined)).hasMessageContaining("b.json goes on after");
  }

  @Test
  void aHiddenFileOfDataIsNamed() throws IOException {
    for (String name : List.of("a.csv", "_b.csv", "_SUCCESS", "._a.csv")) {
      Files.copy(CASES.resolve("plain.csv"), folder.resolve(name));
    }
    assertStages(folder, 120, 53, 15);
    assertThat(Source.resolve(folder.toString(), new Configuration()).passedOver())
        .containsExactly("_b.csv");
  }

  @Test
  void formulasThatWereSavedAsZerosAreRefused() throws IOException {
    Path file = Files.copy(CASES.resolve("no-styles.xlsx"), folder.resolve("a.xlsx"));
    try (java.nio.file.FileSystem zip = java.nio.file.FileSystems.newFileSystem(file)) {
      Path book = zip.getPath("xl/workbook.xml");
      Path sheet = zip.getPath("xl/worksheets/sheet1.xml");
      Files.writeString(
          book,
          Files.readString(book)
              .replace("</workbook>", "<calcPr fullCalcOnLoad=\"1\"/></workbook>"));
      Files.writeString(sheet, Files.readString(sheet).replace("<v>49</v>", "<f>7*7</f><v>0</v>"));
    }
    assertThatThrownBy(() -> open(file))
        .hasMessageContaining("B2 of a.xlsx has a formula that was never computed");
  }

  @Test
  void aNameMayHaveAColon() throws IOException {
    Path file = Files.copy(CASES.resolve("plain.csv"), folder.resolve("export 10:30.csv"));
    assertStages(file, 120, 53, 15);
    assertStages(folder, 120, 53, 15);
  }

  @Test
  void parquetFilesMayDifferInTheirUnitsOfTime() throws IOException {
    long seconds = Instant.parse("2025-03-01T09:30:00Z").getEpochSecond();
    Map<String, Long> units =
        Map.of("NANOS", 1_000_000_000L, "MICROS", 1_000_000L, "MILLIS", 1000L);
    for (String unit : units.keySet()) {
      MessageType schema =
          MessageTypeParser.parseMessageType(
              "message m { required int32 stage; required int64 seen (TIMESTAMP("
                  + unit
                  + ",false)); }");
      try (ParquetWriter<Group> out =
          ExampleParquetWriter.builder(
                  new org.apache.hadoop.fs.Path(folder + "/unit=" + unit + "/a.parquet"))
              .withType(schema)
              .build()) {
        out.write(
            new SimpleGroup(schema).append("stage", 1).append("seen", seconds * units.get(unit)));
      }
    }
    assertThat(cells(folder, "seen")).hasSize(3).containsOnly("2025-03-01T09:30:00");
    assertThat(cells(folder, "unit")).containsExactly("MICROS", "MILLIS", "NANOS");
  }
}
