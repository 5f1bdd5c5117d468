package prestoml.model;

import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.InverseErfc;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * How a boundary's linear predictor x gives the chance of reaching it. A link is stated as a rising
 * map from x to log-odds, so that it inherits the care which {@link Reach} and the kernels take in
 * the tails.
 */
public enum Link {
  /** Reach = 1 / (1 + exp(-x)). */
  LOGIT {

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
  },

  /**
   * Reach = Phi(x), the standard normal distribution function. Its smaller tail is kept as a factor
   * times exp(-x^2 / 2), so the tail's logarithm is exact long after the tail underflows.
   */
  PROBIT {
    private static final double ROOT_2 = Math.sqrt(2);
    private static final double ROOT_2_PI = Math.sqrt(2 * Math.PI);

    /**
     * Beyond this the bend is 1 - 1 / x^2 to eleven digits, where the general form would cancel.
     */
    private static final double FAR = 1000;

    @Override
    public double logOdds(double x) {
      double factor = factor(x);
      return logOdds(x, factor, larger(x, factor));
    }

    private static double logOdds(double x, double factor, double larger) {
      return Math.copySign(x * x / 2 + Math.log(larger / factor), x);
    }

    @Override
    public double slope(double x) {
      double factor = factor(x);
      return 1 / (ROOT_2_PI * factor * larger(x, factor));
    }

    @Override
    public void convert(double[] values, double[] slopes, int row) {
      double factor = factor(values[row]);
      double larger = larger(values[row], factor);
      slopes[row] = 1 / (ROOT_2_PI * factor * larger);
      values[row] = logOdds(values[row], factor, larger);
    }

    private static double larger(double x, double factor) {
      return 1 - factor * Math.exp(-x * x / 2);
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
  },

  /**
   * Reach = 1 - exp(-z), where z = exp(x) is the rate of a Poisson event. Its log-odds are
   * log(exp(z) - 1).
   */
  CLOGLOG {
    /** Under this rate a short series is exact, and holds on where the rate underflows. */
    private static final double RARE = 1e-5;

    /**
     * From this x on, the log-odds rise in a straight line, so that their squares stay finite.
     * Reach is 1 long before.
     */
    private static final double STRAIGHT = 300;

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
  };

  /** The link with this {@link #paramValue}. */
  public static Link named(String name) {
    return Stream.of(values())
        .filter(link -> link.paramValue().equals(name))
        .findFirst()
        .orElseThrow(() -> new BadInputException("the link %s is unknown", Cells.quote(name)));
  }

  /** The value of the {@code link} Param. */
  public String paramValue() {
    return name().toLowerCase(Locale.ROOT);
  }

  public abstract double logOdds(double x);

  /** The first derivative of {@link #logOdds}. */
  public abstract double slope(double x);

  /** Replaces a row's x by its log-odds, and notes the slope there. */
  public void convert(double[] values, double[] slopes, int row) {
    slopes[row] = slope(values[row]);
    values[row] = logOdds(values[row]);
  }

  /** The second derivative, given the log-odds and the slope at x. */
  public abstract double bend(double x, double logOdds, double slope);

  /** The x that has these log-odds. */
  public abstract double inverse(double logOdds);

  /** Whether x is the log-odds already, so that there is nothing to convert. */
  public boolean isLogOdds() {
    return this == LOGIT;
  }
}
