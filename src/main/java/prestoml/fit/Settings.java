package prestoml.fit;

import java.util.OptionalDouble;
import prestoml.model.Link;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;

/**
 * How to fit.
 *
 * @param regParam empty to choose it by cross-validation
 */
public record Settings(
    PenaltySettings penalty,
    OptionalDouble regParam,
    Search search,
    CurvatureMode curvature,
    int maxIter,
    double tol,
    boolean standardErrors,
    LossChoice loss,
    Link link) {
  public static final int DEFAULT_MAX_ITER = 200;
  public static final double DEFAULT_TOL = 1e-4;
}
