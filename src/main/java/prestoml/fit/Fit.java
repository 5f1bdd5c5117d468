package prestoml.fit;

import java.util.List;
import prestoml.model.Boundaries;
import prestoml.model.TrainingSummary;

/**
 * A model, how it came about, and how its predictions on the training rows compare with what
 * happened.
 */
public record Fit(Boundaries model, TrainingSummary training, Rates rates) {
  /** The training summary with the warning that needs the stages' names. */
  public TrainingSummary training(List<String> stages) {
    return training.withWarnings(rates.warning(stages, training.loss()).stream().toList());
  }
}
