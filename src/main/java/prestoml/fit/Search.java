package prestoml.fit;

import java.util.OptionalDouble;

/**
 * How to choose the penalty's strength.
 *
 * @param foldsGiven whether the rows bring their own folds
 * @param minRatio the grid's last value over its first; empty to let the scores decide where it
 *     ends
 */
public record Search(
    int numFolds,
    boolean foldsGiven,
    long seed,
    int gridSize,
    OptionalDouble minRatio,
    Metric metric,
    boolean ensemble) {
  public static final Search DEFAULT =
      new Search(5, false, 2023, 20, OptionalDouble.empty(), Metric.LOG_LOSS, false);

  /** The most folds; a row's fold is kept in a byte. */
  public static final int MAX_FOLDS = 100;
}
