package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The predicted and the observed rate of reaching one stage, in bins of equal weight. */
public record Calibration(double[] predicted, double[] observed) implements Serializable {
  public static Calibration of(Ranking ranking) {
    return new Calibration(
        IntStream.range(0, Ranking.BINS).mapToDouble(ranking::predicted).toArray(),
        IntStream.range(0, Ranking.BINS).mapToDouble(ranking::observed).toArray());
  }

  public double meanPredicted() {
    return Arrays.stream(predicted).average().orElseThrow();
  }

  public double meanObserved() {
    return Arrays.stream(observed).average().orElseThrow();
  }
}
