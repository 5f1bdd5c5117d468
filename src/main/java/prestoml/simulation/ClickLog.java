package prestoml.simulation;

import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * An advertising log. Most effects hold all the way down the funnel; a few change at one boundary.
 */
public final class ClickLog {
  public static final List<String> STAGES = List.of("saw", "clicked", "carted", "bought");

  static final StructType SCHEMA =
      StructType.fromDDL(
          "impression_id long, user_id string, `time` timestamp_ltz, device string, channel string, category string, `position` int, price double, discount double, `returning` int, relevance double, stage string");

  private static final List<String> DEVICES = List.of("mobile", "desktop", "tablet");
  private static final List<String> CHANNELS = List.of("search", "social", "display", "email");
  private static final double[] CHANNEL_EFFECTS = {0.3, 0, -0.5, 0.4};
  private static final List<String> CATEGORIES =
      List.of(
          "fashion", "home", "beauty", "sport", "toys", "books", "garden", "audio", "food", "pets",
          "tools", "travel");
  private static final double[] CATEGORY_EFFECTS = {
    0.25, 0, 0.3, 0, -0.2, 0, -0.3, 0, 0.2, 0, -0.35, 0
  };
  static final long START = Instant.parse("2025-01-01T00:00:00Z").getEpochSecond();
  private static final double SECONDS = 28 * 24 * 3600;
  private static final int ROWS_PER_USER = 8;

  private ClickLog() {}

  static Row row(long index, long rows, long seed) {
    SplittableRandom random = Seeds.stream(seed, index);
    long user = random.nextLong(Math.max(1, rows / ROWS_PER_USER));
    SplittableRandom ofUser = Seeds.stream(~seed, user);
    int device = skewed(DEVICES.size(), ofUser);
    int returning = ofUser.nextDouble() < 0.3 ? 1 : 0;
    int channel = skewed(CHANNELS.size(), random);
    int category = skewed(CATEGORIES.size(), random);
    int position = 1 + skewed(8, random);
    double price = cents(Math.min(200, Math.exp(3.6 + 0.6 * random.nextGaussian())));
    double discount = random.nextDouble() < 0.6 ? 0 : (1 + random.nextInt(4)) / 10.0;
    double relevance = cents(random.nextGaussian());

    double[] logOdds = new double[STAGES.size() - 1];
    logOdds[0] =
        -2.4
            + CHANNEL_EFFECTS[channel]
            + CATEGORY_EFFECTS[category]
            - 0.12 * position
            + 1.2 * discount
            + 0.3 * returning
            + 0.5 * relevance
            + (device == 0 ? 0.3 : 0);
    // Phones and social feeds draw idle clicks; price bites at the cart; old customers finish.
    logOdds[1] =
        logOdds[0] - 0.5 - (device == 0 ? 0.7 : 0) - (channel == 1 ? 0.6 : 0) - 0.01 * price;
    logOdds[2] = logOdds[1] - 1.5 + 0.7 * returning;
    return RowFactory.create(
        index,
        "u" + user,
        java.sql.Timestamp.from(
            Instant.ofEpochSecond(START + (long) (SECONDS * (double) index / (double) rows))),
        DEVICES.get(device),
        CHANNELS.get(channel),
        CATEGORIES.get(category),
        position,
        price,
        discount,
        returning,
        relevance,
        STAGES.get(Seeds.stage(logOdds, random)));
  }

  /** One of {@code levels}, the early ones more often. */
  private static int skewed(int levels, SplittableRandom random) {
    return (int) (levels * Math.pow(random.nextDouble(), 1.6));
  }

  private static double cents(double value) {
    return Math.rint(100 * value) / 100;
  }
}
