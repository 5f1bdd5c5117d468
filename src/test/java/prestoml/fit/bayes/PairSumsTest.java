package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Block;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.CodedBlock;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Stops;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;
import prestoml.testing.Naive;
import prestoml.testing.RandomFields;

class PairSumsTest {
  private static final int ROWS = 80;

  /** With few entries the rows are summed by pair of entries first, and with many they are not. */
  @ParameterizedTest
  @ValueSource(ints = {3, 40})
  void theSumsAreThoseOverTheRowsWrittenOut(int entries) {
    Random random = new Random(entries);
    double[][] written = new double[ROWS][4];
    double[] weights = random.doubles(ROWS, 1, 2).toArray();
    Block block =
        CodedBlock.of(
            new Stops(
                new int[] {0, 60, ROWS},
                IntStream.range(0, ROWS).toArray(),
                weights,
                BoundaryRange.ALL),
            RandomFields.of(entries, random, written),
            4,
            null,
            null);
    double[] slopes = {0.5, -1, 0.2, 0.7};
    Coefficients model =
        new Coefficients(4, new double[] {-1}, new int[] {0, 1, 2, 3}, new double[][] {slopes});
    PairSums pairs =
        new PairSums(
            new Residuals(model, ReachLoss.plain(1)), new int[] {0, 1}, new int[][] {{1}, {2, 3}});
    int width = 6;
    double[] expected = new double[width * (width + 1)];
    for (int row = 0; row < ROWS; row++) {
      double[] x = written[row];
      double chance =
          Naive.sigmoid(-1 + IntStream.range(0, 4).mapToDouble(j -> slopes[j] * x[j]).sum());
      double[] z = {1, x[1], x[2], x[2] * x[1], x[3], x[3] * x[1]};
      for (int i = 0; i < width; i++) {
        expected[i] += weights[row] * ((row < 60 ? 0 : 1) - chance) * z[i];
        for (int j = i; j < width; j++) {
          expected[width * (1 + i) + j] += weights[row] * chance * (1 - chance) * z[i] * z[j];
        }
      }
    }
    assertThat(new LocalBlocks(List.of(block)).sum(pairs)).containsExactly(expected, within(1e-10));
  }
}
