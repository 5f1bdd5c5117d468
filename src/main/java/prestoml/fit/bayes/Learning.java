package prestoml.fit.bayes;

import java.util.Optional;
import prestoml.feature.Grouping;
import prestoml.fit.LossChoice;
import prestoml.fit.Settings;
import prestoml.solver.CurvatureMode;

/**
 * How to fit with learned scales.
 *
 * @param clusters empty if all events are independent
 */
public record Learning(
    Grouping grouping,
    EventWeights weights,
    Optional<Clusters> clusters,
    LossChoice loss,
    CurvatureMode curvature,
    int maxIter,
    double tol) {
  /** With the default loss and solver. */
  public static Learning standard(
      Grouping grouping, EventWeights weights, Optional<Clusters> clusters) {
    return new Learning(
        grouping,
        weights,
        clusters,
        LossChoice.AUTO,
        CurvatureMode.AUTO,
        Settings.DEFAULT_MAX_ITER,
        Settings.DEFAULT_TOL);
  }

  Learning withMaxIter(int most) {
    return new Learning(grouping, weights, clusters, loss, curvature, most, tol);
  }

  /** The training rows in clusters, such as one user's, that are not independent within. */
  public interface Clusters {
    /** The sum of {@link ClusterScores#sum} over all the clusters, or a sample of them. */
    double[] sum(ClusterScores scores);
  }
}
