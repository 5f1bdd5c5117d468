package prestoml.experiments;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.Observation;
import prestoml.blocks.TaskMemory;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Information;
import prestoml.testing.Data;

/** The paper's check of its Fisher information. */
public final class Eigenvalue {
  private static final int FEATURES = 10;

  private Eigenvalue() {}

  /**
   * The smallest eigenvalue of I_bb - 2 I_ba I_ba' / I_aa for each row, under proportional odds
   * with all weights 1 and intercepts (0, 20), in the paper's signs.
   */
  public static double smallest(int rows, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Iterator<Observation> data =
        Stream.generate(() -> Data.dense(0, 1, random.doubles(FEATURES, -1, 1).toArray()))
            .limit(rows)
            .iterator();
    double[] slopes = DoubleStream.generate(() -> -1).limit(FEATURES).toArray();
    int[] columns = IntStream.range(0, FEATURES).toArray();
    GramShape shape = new GramShape(2, columns, FEATURES + 1);
    Information information =
        new Information(
            new Coefficients(
                FEATURES, new double[] {0, -20}, columns, new double[][] {slopes, slopes}),
            shape);
    double[] sums =
        BlockAggregator.run(
                List.of(information),
                new BlockBuilder(data, BlockBuilder.AUTO_SIZE, TaskMemory.AMPLE))
            .get(0);
    // A shared weight moves both boundaries, so it meets terms 0 and 1 but not the gap's term 2.
    double interceptTerm = sums[shape.product(0, 0, 0)] + sums[shape.product(2, 0, 0)];
    double[][] matrix = new double[FEATURES][FEATURES];
    for (int i = 0; i < FEATURES; i++) {
      for (int j = 0; j <= i; j++) {
        double shared = sums[shape.product(0, i + 1, j + 1)] + sums[shape.product(1, i + 1, j + 1)];
        matrix[i][j] =
            (shared
                    - 2
                        * sums[shape.product(0, i + 1, 0)]
                        * sums[shape.product(0, j + 1, 0)]
                        / interceptTerm)
                / rows;
        matrix[j][i] = matrix[i][j];
      }
    }
    return Arrays.stream(
            new EigenDecomposition(new Array2DRowRealMatrix(matrix)).getRealEigenvalues())
        .min()
        .orElseThrow();
  }
}
