package prestoml.fit;

import java.util.List;
import prestoml.model.Boundaries;
import prestoml.model.Training;

/**
 * A model, how it came about, and how its predictions on the training rows compare with what
 * happened.
 */
public record Fit(Boundaries model, Training training, Rates rates) {
  /** The training summary with the warning that needs the stages' names. */
  public Training training(List<String> stages) {
    return training.withWarnings(rates.warning(stages, training.loss()).stream().toList());
  }
}
