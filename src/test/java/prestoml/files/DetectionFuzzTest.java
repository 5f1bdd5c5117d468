package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import prestoml.testing.Damage;
import prestoml.testing.Usual;
import prestoml.util.BadInputException;

class DetectionFuzzTest {
  @Test
  void damagedTextIsDetectedOrRefusedCleanly() {
    Random random = new Random(1);
    int[] outcomes = new int[2];
    for (int trial = 0; trial < 3000; trial++) {
      byte[] bytes =
          "\uFEFFTitle\n\nprice;\"city\";buy\r\n1,5;\"Z\u00fc\"\"rich\";1\n2;\"two\nlines\";0\n"
              .getBytes(trial % 3 == 0 ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8);
      for (int blows = 1 + random.nextInt(4); blows > 0 && bytes.length > 0; blows--) {
        bytes = Damage.to(bytes, random);
      }
      try {
        Format.ofContent(bytes, "a.csv");
        Dialect dialect =
            Dialect.detect(
                new Source.Sample("a.csv", bytes, random.nextBoolean(), false, true),
                List.of("buy"),
                Usual.DETECT);
        assertThat(dialect.header().stream().map(Dialect::key)).contains("buy");
        outcomes[0]++;
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("a.csv");
        outcomes[1]++;
      }
    }
    assertThat(Arrays.stream(outcomes)).allMatch(count -> count > 300);
  }

  @Test
  void aDamagedWorkbookIsReadOrRefusedCleanly() throws IOException {
    Random random = new Random(2);
    Map<String, byte[]> entries = new LinkedHashMap<>();
    try (ZipInputStream zip =
        new ZipInputStream(Files.newInputStream(Path.of("src/test/resources/cases/report.xlsx")))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        entries.put(entry.getName(), zip.readAllBytes());
      }
    }
    int[] outcomes = new int[2];
    for (int trial = 0; trial < 400; trial++) {
      ByteArrayOutputStream book = new ByteArrayOutputStream();
      int struck = random.nextInt(entries.size() + 1);
      try (ZipOutputStream zip = new ZipOutputStream(book)) {
        for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
          zip.putNextEntry(new ZipEntry(entry.getKey()));
          zip.write(struck-- == 0 ? Damage.to(entry.getValue(), random) : entry.getValue());
        }
      }
      try {
        assertThat(
                XlsxFile.read(
                    struck == 0 ? Damage.to(book.toByteArray(), random) : book.toByteArray(),
                    "a.xlsx",
                    Optional.empty()))
            .isNotEmpty();
        outcomes[0]++;
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("a.xlsx");
        outcomes[1]++;
      }
    }
    assertThat(Arrays.stream(outcomes)).allMatch(count -> count > 50);
  }

  @Test
  void aDamagedLibsvmLineIsReadOrRefusedCleanly() {
    assertThat(LibsvmLine.of("+1 qid:3 7:2.5 0:-1e-2 # why").orElseThrow())
        .isEqualTo(new LibsvmLine("+1", new TreeMap<>(Map.of(0, -0.01, 7, 2.5))));
    Random random = new Random(3);
    int refused = 0;
    for (int trial = 0; trial < 5000; trial++) {
      try {
        LibsvmLine.of(
                new String(
                    Damage.to("2 1:19.15 20:1 300:-4e2".getBytes(StandardCharsets.UTF_8), random),
                    StandardCharsets.UTF_8))
            .ifPresent(line -> assertThat(line.values().values()).allMatch(Double::isFinite));
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("LIBSVM line");
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 4900);
  }
}
