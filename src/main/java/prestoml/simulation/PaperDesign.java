package prestoml.simulation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import prestoml.model.Reach;
import prestoml.util.BadInputException;

/**
 * One draw of the true model in the paper's simulations, held in this library's signs.
 *
 * @param coefficients [boundary][feature]
 */
public record PaperDesign(double[] intercepts, double[][] coefficients, long rowSeed)
    implements Serializable {
  private static final int MOST_DRAWS = 10_000;

  /** How the first boundary's weights, and each later difference, are drawn. */
  public interface Weights extends Serializable {
    double draw(SplittableRandom random, boolean first);

    /** Each is nonzero with chance {@code density}: 0.5 at first, then plus or minus 0.5. */
    static Weights sparse(double density) {
      return (random, first) ->
          random.nextDouble() >= density ? 0 : first || random.nextBoolean() ? 0.5 : -0.5;
    }

    /** Each is uniform on [-0.5, 0.5]. */
    static Weights dense() {
      return (random, first) -> random.nextDouble(-0.5, 0.5);
    }
  }

  /** A row, with the true log-odds of its boundaries. */
  public record Sample(double[] features, int stage, double[] logOdds) {
    /** The row's stage as one bit, or every bit if its boundaries cross. */
    long mark() {
      return Reach.repair(logOdds.clone()) ? -1 : 1L << stage;
    }
  }

  /**
   * Draws until no row has a negative probability and every stage occurs.
   *
   * @param paperIntercepts rising, for the log-odds of stopping before each boundary
   * @param marks the bitwise or of the {@link Sample#mark}s of all of a design's rows
   */
  static PaperDesign draw(
      Weights weights,
      double[] paperIntercepts,
      int features,
      long seed,
      java.util.function.ToLongFunction<PaperDesign> marks) {
    for (int attempt = 0; attempt < MOST_DRAWS; attempt++) {
      SplittableRandom random = Seeds.stream(seed, attempt);
      double[][] coefficients = new double[paperIntercepts.length][features];
      for (int k = 0; k < coefficients.length; k++) {
        for (int j = 0; j < features; j++) {
          coefficients[k][j] = (k == 0 ? 0 : coefficients[k - 1][j]) - weights.draw(random, k == 0);
        }
      }
      PaperDesign design =
          new PaperDesign(
              Arrays.stream(paperIntercepts).map(value -> -value).toArray(),
              coefficients,
              random.nextLong());
      if (marks.applyAsLong(design) == (1L << (paperIntercepts.length + 1)) - 1) {
        return design;
      }
    }
    throw new BadInputException(
        "In %s draws, some row always had a negative probability or some stage was missing. Space the intercepts further apart, or change the number of rows.",
        MOST_DRAWS);
  }

  /** Draws a design for few enough rows to check them here. */
  public static PaperDesign draw(
      Weights weights, double[] paperIntercepts, int features, long seed, long rows) {
    return draw(
        weights,
        paperIntercepts,
        features,
        seed,
        design -> design.marks(LongStream.range(0, rows).iterator()));
  }

  /** The marks of some rows, stopping at the first that crosses. */
  long marks(Iterator<Long> rows) {
    long marks = 0;
    while (marks != -1 && rows.hasNext()) {
      marks |= sample(rows.next()).mark();
    }
    return marks;
  }

  public Sample sample(long row) {
    SplittableRandom random = Seeds.stream(rowSeed, row);
    double[] features = new double[coefficients[0].length];
    double[] logOdds = intercepts.clone();
    for (int j = 0; j < features.length; j++) {
      features[j] = random.nextDouble(-1, 1);
      for (int k = 0; k < logOdds.length; k++) {
        logOdds[k] += coefficients[k][j] * features[j];
      }
    }
    return new Sample(features, Seeds.stage(logOdds, random), logOdds);
  }
}
