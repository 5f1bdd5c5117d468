package prestoml.train;

import java.util.Optional;
import java.util.function.Supplier;
import prestoml.data.plan.LevelLimit;
import prestoml.feature.FeatureMap;
import prestoml.spark.sql.Failures;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * What a fit needs of the driver's heap, which grows with its features and boundaries. The figures
 * are from the live heap of fits with up to a million levels, in local mode.
 *
 * @param heap in bytes
 */
record DriverMemory(int features, int boundaries, long heap) {
  // Bytes for each feature, and for each of its coefficients: what the solver always holds.
  private static final long FEATURE_BYTES = 200;
  private static final long COEFFICIENT_BYTES = 80;

  /**
   * With results in flight, and a held-out fit beside the whole one, it holds up to so many times
   * as much.
   */
  private static final int PEAK = 4;

  private static final long SPARK_BYTES = 100L << 20;

  static DriverMemory of(FeatureMap features, int stages) {
    return new DriverMemory(features.size(), stages - 1, Runtime.getRuntime().maxMemory());
  }

  private long held() {
    return features * (FEATURE_BYTES + COEFFICIENT_BYTES * boundaries);
  }

  private long ample() {
    return SPARK_BYTES + PEAK * held();
  }

  /** How many more features would fit, with the results in flight. */
  long spareFeatures() {
    return (heap - ample()) / (PEAK * (FEATURE_BYTES + COEFFICIENT_BYTES * boundaries));
  }

  /** Why there is no held-out fit, if it may not fit. */
  Optional<String> withoutHoldout() {
    return heap >= ample()
        ? Optional.empty()
        : Optional.of("No rows were held out to try the model on, to save memory. " + advice());
  }

  /** Runs a fit, unless it cannot have enough. If it runs out, the error says what to raise. */
  <T> T guard(Supplier<T> fit) {
    if (heap < SPARK_BYTES + held()) {
      throw new BadInputException("The fit needs more memory. " + advice());
    }
    try {
      return fit.get();
    } catch (Exception
        | OutOfMemoryError e) { // Scala throws the checked SparkException without declaring it.
      if (heap < ample() && Failures.find(e, OutOfMemoryError.class).isPresent()) {
        throw new BadInputException("The fit ran out of memory. " + advice());
      }
      throw e;
    }
  }

  private String advice() {
    // The heap that Java reports is about a ninth less than was asked for.
    long gigabytes = 1 + ((ample() + ample() / 8) >> 30);
    return Text.format(
        "The driver has %,d MB for %,d features at %d {boundary|boundaries}. Raise spark.driver.memory to %dg (for bin/prestoml, PRESTOML_JAVA_OPTS=-Xmx%dg), or keep fewer levels with %s.",
        heap >> 20, features, boundaries, gigabytes, gigabytes, LevelLimit.SETTING);
  }
}
