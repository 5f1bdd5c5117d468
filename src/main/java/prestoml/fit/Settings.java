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

  /** A fit at one strength, with the default solver. */
  public static Settings fixed(PenaltySettings penalty, double regParam) {
    return standard(penalty, OptionalDouble.of(regParam), Search.DEFAULT);
  }

  /** A tuned fit, with the default solver. */
  public static Settings tuned(PenaltySettings penalty, Search search) {
    return standard(penalty, OptionalDouble.empty(), search);
  }

  private static Settings standard(
      PenaltySettings penalty, OptionalDouble regParam, Search search) {
    return new Settings(
        penalty,
        regParam,
        search,
        CurvatureMode.AUTO,
        DEFAULT_MAX_ITER,
        DEFAULT_TOL,
        false,
        LossChoice.AUTO,
        Link.LOGIT);
  }
}
