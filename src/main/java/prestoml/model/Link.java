package prestoml.model;

import java.io.Serializable;
import java.util.stream.Stream;
import prestoml.parse.Cells;

/**
 * How a boundary's linear predictor x gives the chance of reaching it. A link is stated as a rising
 * map from x to log-odds, so that it inherits the care which {@link Reach} and the kernels take in
 * the tails.
 */
public sealed interface Link extends Serializable permits Logit, Probit, Cloglog {
  static Link logit() {
    return new Logit();
  }

  /**
   * The link with this {@link #paramValue}; null means the logit, as in formats before version 4.
   */
  static Link named(String name) {
    return name == null
        ? logit()
        : Stream.of(logit(), new Probit(), new Cloglog())
            .filter(link -> link.paramValue().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException("the link " + Cells.quote(name) + " is unknown"));
  }

  /** The value of the {@code link} Param. */
  String paramValue();

  double logOdds(double x);

  /** The first derivative of {@link #logOdds}. */
  double slope(double x);

  /** The second derivative, given the log-odds and the slope at x. */
  double bend(double x, double logOdds, double slope);

  /** The x that has these log-odds. */
  double inverse(double logOdds);

  /** Whether x is the log-odds already, so that there is nothing to convert. */
  default boolean isLogOdds() {
    return false;
  }
}
