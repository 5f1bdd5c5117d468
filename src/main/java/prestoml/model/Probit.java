package prestoml.model;

import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.InverseErfc;

/**
 * Reach = Phi(x), the standard normal distribution function. Its smaller tail is kept as a factor
 * times exp(-x^2 / 2), so the tail's logarithm is exact long after the tail underflows.
 */
record Probit() implements Link {
  private static final double ROOT_2 = Math.sqrt(2);
  private static final double ROOT_2_PI = Math.sqrt(2 * Math.PI);

  /** Beyond this the bend is 1 - 1 / x^2 to eleven digits, where the general form would cancel. */
  private static final double FAR = 1000;

  @Override
  public String paramValue() {
    return "probit";
  }

  @Override
  public double logOdds(double x) {
    double factor = factor(x);
    return Math.copySign(x * x / 2 + Math.log((1 - factor * Math.exp(-x * x / 2)) / factor), x);
  }

  @Override
  public double slope(double x) {
    double factor = factor(x);
    return 1 / (ROOT_2_PI * factor * (1 - factor * Math.exp(-x * x / 2)));
  }

  private static double factor(double x) {
    return Erfcx.value(Math.abs(x) / ROOT_2) / 2;
  }

  @Override
  public double bend(double x, double logOdds, double slope) {
    return Math.abs(x) > FAR
        ? Math.copySign(1 - 1 / (x * x), x)
        : slope * (slope * (2 * Reach.sigmoid(logOdds) - 1) - x);
  }

  @Override
  public double inverse(double logOdds) {
    return Math.copySign(
        ROOT_2 * InverseErfc.value(2 * Reach.sigmoid(-Math.abs(logOdds))), logOdds);
  }
}
