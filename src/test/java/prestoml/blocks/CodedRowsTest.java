package prestoml.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.testing.RandomFields;
import prestoml.util.Features;

class CodedRowsTest {
  private static final int ROWS = 60;
  private static final int FIELDS = 3;
  private static final int WIDTH = 2 * FIELDS;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7})
  void codedRowsMultiplyAsTheRowsWrittenOutDo(int boundaries) {
    Random random = new Random(boundaries);
    double[][] written = new double[ROWS][WIDTH];
    check(RandomFields.of(5, random, written), written, boundaries, random);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4})
  void soDoThoseOfACategory(int boundaries) {
    Random random = new Random(boundaries);
    double[][] written = new double[ROWS][WIDTH];
    char[] codes = new char[ROWS];
    for (int row = 0; row < ROWS; row++) {
      codes[row] = (char) random.nextInt(WIDTH);
      written[row][codes[row]] = 1;
    }
    check(
        List.of(new CodedBlock.Field(codes, row -> Features.indicator(WIDTH, codes[row]))),
        written,
        boundaries,
        random);
  }

  private static void check(
      List<CodedBlock.Field> fields, double[][] written, int boundaries, Random random) {
    Stops stops =
        new Stops(
            new int[] {0, ROWS},
            IntStream.range(0, ROWS).toArray(),
            random.doubles(ROWS, 1, 2).toArray(),
            BoundaryRange.ALL);
    Rows rows = Block.fromArrays(CodedBlock.of(stops, fields, WIDTH, null, null).toArrays()).rows();
    double[][] coefficients = draw(random, boundaries, WIDTH);
    double[][] factors = draw(random, boundaries, ROWS);

    double[][] margins = new double[boundaries][ROWS];
    rows.multiplyEach(ROWS, coefficients, margins);
    double[] sums = new double[1 + boundaries * WIDTH];
    rows.addScaledEach(ROWS, factors, sums, 1, WIDTH);
    double[][] firsts = new double[boundaries][1 + WIDTH];
    double[][] squares = new double[boundaries][1 + WIDTH];
    rows.addMomentsEach(ROWS, factors, IntStream.rangeClosed(1, WIDTH).toArray(), firsts, squares);

    RealMatrix matrix = MatrixUtils.createRealMatrix(written);
    for (int k = 0; k < boundaries; k++) {
      assertThat(margins[k]).containsExactly(matrix.operate(coefficients[k]), within(1e-12));
      assertThat(Arrays.copyOfRange(sums, 1 + k * WIDTH, 1 + (k + 1) * WIDTH))
          .containsExactly(matrix.preMultiply(factors[k]), within(1e-12));
      RealMatrix gram =
          matrix
              .transpose()
              .multiply(MatrixUtils.createRealDiagonalMatrix(factors[k]))
              .multiply(matrix);
      for (int column = 0; column < WIDTH; column++) {
        assertThat(firsts[k][1 + column]).isCloseTo(sums[1 + k * WIDTH + column], within(1e-12));
        assertThat(squares[k][1 + column]).isCloseTo(gram.getEntry(column, column), within(1e-12));
      }
    }
  }

  private static double[][] draw(Random random, int lines, int length) {
    return Stream.generate(() -> random.doubles(length, -1, 1).toArray())
        .limit(lines)
        .toArray(double[][]::new);
  }
}
