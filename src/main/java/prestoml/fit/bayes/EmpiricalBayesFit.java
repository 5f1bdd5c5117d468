package prestoml.fit.bayes;

import java.util.Optional;
import prestoml.fit.Fit;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;

/**
 * The result of {@link EmpiricalBayesEstimator}. Its coefficients are in the units of the problem's
 * blocks.
 *
 * @param fit the model in the user's units, with its summary
 * @param mode of the posterior, at which the residuals sum to zero
 * @param predictive the model for new rows: the mode with its intercepts moved, and its variances
 * @param level the effects of the days, also of those to come; empty without a time
 * @param excess as in {@link prestoml.model.LaplaceSummary}; null under the stage loss
 * @param overstated for each prior group, how many times the loss overstates the evidence
 * @param units as in {@link prestoml.solver.Prior}
 */
public record EmpiricalBayesFit(
    Fit fit,
    Coefficients mode,
    PredictiveModel predictive,
    Optional<MovingLevel.Fitted> level,
    double[] excess,
    double[] overstated,
    double[] units) {
  /** The model for new rows in the user's units, with a coefficient for every day. */
  public Boundaries boundaries() {
    return level.map(own -> own.applied(fit.model())).orElse(fit.model());
  }

  public Coefficients model() {
    return predictive.coefficients();
  }
}
