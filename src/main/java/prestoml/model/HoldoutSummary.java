package prestoml.model;

import java.io.Serializable;
import java.util.List;

/**
 * How a model did on rows that it had not seen. The arrays and the list have an entry for each
 * boundary.
 *
 * @param rows which they were, as a sentence
 * @param weight how many they were
 * @param gains the share of the log loss saved against always predicting those rows' rate
 */
public record HoldoutSummary(
    String rows, double weight, double[] reached, double[] gains, List<Calibration> calibration)
    implements Serializable {
  public HoldoutSummary {
    calibration = List.copyOf(calibration);
  }
}
