package prestoml.model;

/**
 * Reach = 1 - exp(-z), where z = exp(x) is the rate of a Poisson event. Its log-odds are log(exp(z)
 * - 1).
 */
record Cloglog() implements Link {
  /** Under this rate a short series is exact, and holds on where the rate underflows. */
  private static final double RARE = 1e-5;

  /**
   * From this x on, the log-odds rise in a straight line, so that their squares stay finite. Reach
   * is 1 long before.
   */
  private static final double STRAIGHT = 300;

  @Override
  public String paramValue() {
    return "cloglog";
  }

  @Override
  public double logOdds(double x) {
    double z = rate(x);
    return z < RARE
        ? x + z / 2 + z * z / 24
        : z * (1 + Math.max(0, x - STRAIGHT)) + Math.log(Reach.oneMinusExp(-z));
  }

  @Override
  public double slope(double x) {
    double z = rate(x);
    return z < RARE ? 1 + z / 2 + z * z / 12 : z / Reach.oneMinusExp(-z);
  }

  @Override
  public double bend(double x, double logOdds, double slope) {
    double z = rate(x);
    return z < RARE ? z / 2 + z * z / 6 : x > STRAIGHT ? 0 : slope * (1 - slope * Math.exp(-z));
  }

  private static double rate(double x) {
    return Math.exp(Math.min(x, STRAIGHT));
  }

  @Override
  public double inverse(double logOdds) {
    return Math.log(Reach.softplus(logOdds));
  }
}
