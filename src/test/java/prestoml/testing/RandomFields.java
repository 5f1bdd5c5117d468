package prestoml.testing;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import prestoml.blocks.CodedBlock;
import prestoml.util.Features;

/** The fields of a coded block, each of two columns. */
public final class RandomFields {
  private RandomFields() {}

  /**
   * Each has so many entries, of which the first is empty. The rows are also {@code written} out.
   */
  public static List<CodedBlock.Field> of(int entries, Random random, double[][] written) {
    return IntStream.range(0, written[0].length / 2)
        .mapToObj(field -> field(2 * field, entries, random, written))
        .toList();
  }

  private static CodedBlock.Field field(int first, int entries, Random random, double[][] written) {
    double[] values = random.doubles(2L * entries, -1, 1).toArray();
    char[] codes = new char[written.length];
    for (int row = 0; row < codes.length; row++) {
      codes[row] = (char) random.nextInt(entries);
      System.arraycopy(values, 2 * codes[row], written[row], first, codes[row] == 0 ? 0 : 2);
    }
    return new CodedBlock.Field(
        codes,
        row -> {
          Features.Builder own = new Features.Builder(2);
          own.add(first, written[row][first]);
          own.add(first + 1, written[row][first + 1]);
          return own.build(written[row].length);
        });
  }
}
