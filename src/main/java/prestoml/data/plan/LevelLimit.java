package prestoml.data.plan;

import org.apache.spark.sql.SparkSession;
import prestoml.data.OptionName;
import prestoml.feature.Curve;
import prestoml.feature.FeatureMap;
import prestoml.feature.VectorTerm;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/** How many levels a model may name. */
public final class LevelLimit {
  /** The Spark setting for how many levels keep their names, over all columns. */
  public static final String SETTING = "spark.prestoml.levelLimit";

  private static final int DEFAULT = 1 << 20;

  /** Features that are set aside for pairs. */
  private static final int SPARE_FEATURES = 1000;

  private LevelLimit() {}

  /**
   * The session's limit, or less where the levels would pass the limits on features and
   * coefficients.
   */
  public static int of(SparkSession session, ColumnPlan plan, int stages) {
    long others =
        SPARE_FEATURES
            + plan.categories().size()
            + (long) (plan.numbers().size() + plan.dated().size()) * (Curve.LINES + Curve.STEPS + 1)
            + plan.vectors().stream().mapToLong(VectorTerm::size).sum();
    long room = room(others, stages);
    if (room < 0) {
      throw new BadInputException(
          "The amounts and vectors make %s features, and with %s stages the limit is %s. Leave some out with %s.",
          others, stages, others + room, plan.profile().spell(OptionName.DROP));
    }
    return (int) Math.min(room, setting(session));
  }

  /** The same for a fitted model's terms. */
  public static int of(SparkSession session, FeatureMap features, int stages) {
    return (int) Math.min(room(features.size() - levels(features), stages), setting(session));
  }

  /** How many more levels a model's pairs may have. */
  public static long spare(SparkSession session, FeatureMap features, int stages) {
    return Math.min(
        room(features.size() + SPARE_FEATURES, stages), setting(session) - levels(features));
  }

  private static long levels(FeatureMap features) {
    return features.terms().stream()
        .flatMap(term -> term.vocabulary().stream())
        .mapToLong(own -> own.levels().size())
        .sum();
  }

  private static long room(long otherFeatures, int stages) {
    return Math.min(ModelLimits.MAX_FEATURES, ModelLimits.MAX_COEFFICIENTS / (stages - 1))
        - otherFeatures;
  }

  private static int setting(SparkSession session) {
    String given = session.conf().get(SETTING, String.valueOf(DEFAULT));
    if (!given.matches("[0-9]{1,9}")) {
      throw new BadInputException(
          SETTING + " must be a whole number, not " + Cells.quote(given) + ".");
    }
    return Integer.parseInt(given);
  }
}
