package prestoml.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ColumnBuilderTest {
  /** Texts that differ in one byte or in their length, on both sides of every limit of a key. */
  @Test
  void cellsShareACodeIfAndOnlyIfTheyAreEqual() {
    Random random = new Random(1);
    ColumnBuilder builder = new ColumnBuilder();
    List<Object> given = new ArrayList<>();
    for (int row = 0; row < 20_000; row++) {
      char[] letters = new char[random.nextInt(27)];
      Arrays.fill(letters, random.nextBoolean() ? 'a' : 0);
      for (int i = 0; i < 2 && letters.length > 0; i++) {
        letters[random.nextInt(letters.length)] = "a\0\u00e9".charAt(random.nextInt(3));
      }
      String text = new String(letters);
      if (row % 3 == 0) {
        // Eight bytes of zeros are a text, a whole number and a double.
        Object cell =
            Arrays.<Object>asList(text, text, 0L, 0.0, (long) row % 7, null).get(random.nextInt(6));
        builder.add(cell);
        given.add(cell);
      } else {
        String after = "x".repeat(random.nextInt(10));
        byte[] line = ("," + text + after).getBytes(StandardCharsets.UTF_8);
        builder.addText(line, 1, line.length - after.length());
        given.add(text.isEmpty() ? null : text);
      }
    }

    ColumnBatch batch = new ColumnBatch(new Object[] {builder.packedCells(), builder.codes()});

    assertThat(IntStream.range(0, batch.rows()).mapToObj(row -> batch.cell(row, 0)).toList())
        .isEqualTo(given);
    assertThat(Arrays.asList(batch.cells(0))).isEqualTo(given.stream().distinct().toList());
  }
}
