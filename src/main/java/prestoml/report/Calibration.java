package prestoml.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.scoring.Ranking;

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

  /** The rates over all rows, of each stage after the first. */
  public static TextTable rates(
      List<String> stages, IntToDoubleFunction predicted, IntToDoubleFunction observed) {
    TextTable table = new TextTable("reached", "predicted", "observed");
    for (int k = 0; k < stages.size() - 1; k++) {
      table.add(
          stages.get(k + 1),
          TextTable.percent(predicted.applyAsDouble(k)),
          TextTable.percent(observed.applyAsDouble(k)));
    }
    return table;
  }
}
