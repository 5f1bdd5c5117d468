package prestoml.model;

/** Reach = 1 / (1 + exp(-x)). */
record Logit() implements Link {
  @Override
  public String paramValue() {
    return "logit";
  }

  @Override
  public double logOdds(double x) {
    return x;
  }

  @Override
  public double slope(double x) {
    return 1;
  }

  @Override
  public double bend(double x, double logOdds, double slope) {
    return 0;
  }

  @Override
  public double inverse(double logOdds) {
    return logOdds;
  }

  @Override
  public boolean isLogOdds() {
    return true;
  }
}
