package prestoml.fit.bayes;

import prestoml.fit.Fit;
import prestoml.loss.Coefficients;

/**
 * The result of {@link EmpiricalBayesEstimator}. Its coefficients are in the units of the problem's
 * blocks.
 *
 * @param fit the model in the user's units, with its summary
 * @param mode of the posterior, at which the residuals sum to zero
 * @param predictive the model for new rows: the mode with its intercepts moved, and its variances
 * @param excess as in {@link prestoml.model.LaplaceSummary}; null under the stage loss
 * @param overstated for each prior group, how many times the loss overstates the evidence
 * @param designEffect how many rows of one cluster count as one, on average
 */
public record EmpiricalBayesFit(
    Fit fit,
    Coefficients mode,
    PredictiveModel predictive,
    double[] excess,
    double[] overstated,
    double designEffect) {
  public Coefficients model() {
    return predictive.coefficients();
  }
}
