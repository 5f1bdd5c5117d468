package prestoml.solver;

/** Why a fit stopped. */
public enum StopReason {
  CONVERGED("converged"),
  OUT_OF_ITERATIONS("did not converge within maxIter iterations; raise maxIter or regParam"),
  DIVERGING(
      "did not converge: an unpenalised coefficient grows without bound, as it does when a feature"
          + " separates the stages; drop that feature or penalise it"),
  STALLED(
      "did not converge: no step lowers the objective any further; tol may be finer than double precision allows");

  private final String explanation;

  StopReason(String explanation) {
    this.explanation = explanation;
  }

  /** A clause that follows "the fit". */
  public String explanation() {
    return explanation;
  }
}
