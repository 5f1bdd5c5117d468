package prestoml.solver;

import java.util.stream.IntStream;
import prestoml.blocks.Census;
import prestoml.util.BadInputException;

/** Which second derivatives a pass returns. */
public enum CurvatureMode {
  /**
   * Off-diagonal terms for as many leading slots as is cheap, from a sample of rows if they are
   * many.
   */
  AUTO,
  /** No off-diagonal terms between features. */
  DIAGONAL,
  /** The whole Hessian of the working set, from all rows. */
  FULL;

  /** The most doubles that off-diagonal terms may add to a result under AUTO. */
  private static final double AUTO_DOUBLES = 1 << 20;

  /** The same under FULL, beyond which the fit is refused. */
  private static final double FULL_DOUBLES = 1 << 25;

  /**
   * The multiplications that a stage's sampled rows may cost, where the data itself costs fewer.
   */
  private static final double SAMPLE_WORK = 1.5e8;

  private static final int MIN_ROWS_PER_SLOT = 20;
  private static final int MAX_ROWS_PER_SLOT = 100;

  /** How many leading slots get off-diagonal terms. */
  public int core(int slots, int boundaries) {
    int affordable =
        (int) Math.sqrt(2 * (this == FULL ? FULL_DOUBLES : AUTO_DOUBLES) / (2 * boundaries - 1));
    if (this == FULL && slots > affordable) {
      throw new BadInputException(
          "curvature=full takes at most %s active features with %s stages, and this fit has %s. Use curvature=auto.",
          affordable - 1, boundaries + 1, slots - 1);
    }
    return this == DIAGONAL ? 0 : Math.min(slots, affordable);
  }

  /** For each stage, the share of its rows that the off-diagonal terms use. */
  double[] rates(Census census, int core) {
    double perRow = Math.min(core, 1 + (double) census.values() / (double) census.rows());
    double affordable = Math.max(SAMPLE_WORK, (double) census.values()) / (perRow * perRow / 2);
    double rows =
        Math.max(
            MIN_ROWS_PER_SLOT * core,
            Math.min(affordable, MAX_ROWS_PER_SLOT * Math.max(core, 400)));
    return IntStream.range(0, census.stages())
        .mapToDouble(stage -> this == AUTO ? Math.min(1, rows / (double) census.rows(stage)) : 1)
        .toArray();
  }
}
