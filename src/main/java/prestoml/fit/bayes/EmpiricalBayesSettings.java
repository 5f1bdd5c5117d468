package prestoml.fit.bayes;

import java.util.Optional;
import prestoml.feature.PriorGroups;
import prestoml.fit.LossChoice;
import prestoml.fit.Settings;
import prestoml.solver.CurvatureMode;

/**
 * How to fit with learned scales.
 *
 * @param clusters empty if all events are independent
 * @param level empty without a time
 * @param approximateTol in place of {@code tol} in the last solve, where the curvature is
 *     approximate and each further digit takes several passes
 */
public record EmpiricalBayesSettings(
    PriorGroups priors,
    EventWeights weights,
    Optional<Clusters> clusters,
    Optional<MovingLevel> level,
    LossChoice loss,
    CurvatureMode curvature,
    int maxIter,
    double tol,
    double approximateTol) {
  /** With the default loss and solver. */
  public static EmpiricalBayesSettings standard(
      PriorGroups priors,
      EventWeights weights,
      Optional<Clusters> clusters,
      Optional<MovingLevel> level) {
    return new EmpiricalBayesSettings(
        priors,
        weights,
        clusters,
        level,
        LossChoice.AUTO,
        CurvatureMode.AUTO,
        Settings.DEFAULT_MAX_ITER,
        Settings.DEFAULT_TOL,
        10 * Settings.DEFAULT_TOL);
  }

  EmpiricalBayesSettings withMaxIter(int most) {
    return new EmpiricalBayesSettings(
        priors, weights, clusters, level, loss, curvature, most, tol, approximateTol);
  }

  /** The training rows in clusters, such as one user's, that are not independent within. */
  public interface Clusters {
    /** The sum of {@link DesignEffects#sum} over all the clusters, or a sample of them. */
    double[] sum(DesignEffects scores);
  }
}
