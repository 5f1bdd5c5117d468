package prestoml.feature;

import java.util.List;
import prestoml.util.Features;

/** The points at which a term's effect is shown. */
public record EffectGrid(Shape shape, List<Point> points) {
  public enum Shape {
    /** Rising values that are joined by a line. */
    CURVE,
    /** A few values that stand apart. */
    VALUES,
    /** Levels, of which there may be very many. */
    LEVELS,
    /** Days, of which some are still to come. */
    DAYS,
    /** Steps of one in each feature, which are not set against the average. */
    SLOPES
  }

  /**
   * One value or level.
   *
   * @param value NaN unless it is an amount's
   * @param indicator the feature whose mean is the point's share of the rows, or -1
   * @param features the term's own
   */
  public record Point(String label, double value, int indicator, Features features) {}
}
