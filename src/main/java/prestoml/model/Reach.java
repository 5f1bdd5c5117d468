package prestoml.model;

/**
 * Turns one row's log-odds, one for each boundary, into stage probabilities.
 *
 * <p>No probability is found by subtraction. With u and l the log-odds of the boundaries above and
 * below a stage, P = sigmoid(u) * sigmoid(-l) * (1 - exp(l - u)), and each factor keeps its
 * relative precision far into the tails.
 */
public final class Reach {
  /** The log-probability given to an outcome of probability zero, which keeps scores finite. */
  public static final double LOG_OF_ZERO = Math.log(Double.MIN_VALUE);

  /** Log-odds at which the chance of failing rounds to zero. */
  private static final double CERTAIN = 750;

  private Reach() {}

  /**
   * Sorts crossed log-odds into falling order, in place, and says whether any crossed. Unlike a
   * running minimum, sorting leaves no stage at probability zero.
   */
  public static boolean repair(double[] logOdds) {
    boolean crossed = false;
    for (int k = 1; k < logOdds.length; k++) {
      double value = logOdds[k];
      int place = k;
      while (place > 0 && logOdds[place - 1] < value) {
        logOdds[place] = logOdds[place - 1];
        place--;
        crossed = true;
      }
      logOdds[place] = value;
    }
    return crossed;
  }

  /** P(label &gt;= k) for k = 1 to K-1, from repaired log-odds. */
  public static double[] reachProbabilities(double[] logOdds) {
    double[] reach = new double[logOdds.length];
    for (int k = 0; k < reach.length; k++) {
      reach[k] = sigmoid(logOdds[k]);
    }
    return reach;
  }

  /** P(label = k) for k = 0 to K-1, from repaired log-odds. */
  public static double[] stageProbabilities(double[] logOdds) {
    double[] stages = new double[logOdds.length + 1];
    double reached = 1;
    for (int k = 0; k < logOdds.length; k++) {
      double odds = Math.exp(-Math.abs(logOdds[k]));
      double likely = 1 / (1 + odds);
      boolean passes = logOdds[k] >= 0;
      double between = k == 0 ? 1 : oneMinusExp(logOdds[k] - logOdds[k - 1]);
      stages[k] = reached * (passes ? odds * likely : likely) * between;
      reached = passes ? likely : odds * likely;
    }
    stages[logOdds.length] = reached;
    return stages;
  }

  /** log P(label = stage), from repaired log-odds; finite even where P underflows. */
  public static double logProbability(double[] logOdds, int stage) {
    if (stage == 0) {
      return -softplus(logOdds[0]);
    }
    double upper = logOdds[stage - 1];
    if (stage == logOdds.length) {
      return -softplus(-upper);
    }
    double lower = logOdds[stage];
    double between = upper > lower ? Math.log(oneMinusExp(lower - upper)) : LOG_OF_ZERO;
    return between - softplus(-upper) - softplus(lower);
  }

  /** The log-odds of each stage against all the others, from repaired log-odds. */
  public static double[] stageLogOdds(double[] logOdds) {
    int last = logOdds.length;
    double[] result = new double[last + 1];
    result[0] = -logOdds[0];
    result[last] = logOdds[last - 1];
    for (int k = 1; k < last; k++) {
      // P / (1 - P) = (1 - exp(l - u)) / (exp(-u) + 2 exp(l - u) + exp(l)); the largest exponent
      // is taken out of the denominator so that nothing overflows.
      double upper = logOdds[k - 1];
      double lower = logOdds[k];
      double top = Math.max(Math.max(-upper, lower), lower - upper);
      double rest =
          Math.exp(-upper - top) + 2 * Math.exp(lower - upper - top) + Math.exp(lower - top);
      result[k] = upper > lower ? Math.log(oneMinusExp(lower - upper) / rest) - top : LOG_OF_ZERO;
    }
    return result;
  }

  /**
   * The log-odds of reaching each later stage for a row that has reached this one, from repaired
   * log-odds. Those up to it are certain: so large that the chance of failing rounds to zero.
   */
  public static double[] given(double[] logOdds, int stage) {
    double[] given = logOdds.clone();
    for (int k = 0; stage > 0 && k < given.length; k++) {
      given[k] =
          k < stage || logOdds[k] >= logOdds[stage - 1]
              ? CERTAIN
              : Math.min(
                  CERTAIN,
                  -softplus(-logOdds[k])
                      - logProbability(new double[] {logOdds[stage - 1], logOdds[k]}, 1));
    }
    return given;
  }

  /** The Brier score of one row: its squared errors, summed over the stages. */
  public static double brier(double[] probabilities, int stage) {
    double sum = 0;
    for (int k = 0; k < probabilities.length; k++) {
      double error = probabilities[k] - (k == stage ? 1 : 0);
      sum += error * error;
    }
    return sum;
  }

  /** The log loss of always predicting the rate at which an event occurs. NaN at 0 and at 1. */
  public static double entropy(double rate) {
    return -(rate * Math.log(rate) + (1 - rate) * Math.log1p(-rate));
  }

  /** 1 / (1 + exp(-x)). */
  public static double sigmoid(double x) {
    double odds = Math.exp(-Math.abs(x));
    return (x >= 0 ? 1 : odds) / (1 + odds);
  }

  /** log(p / (1 - p)). */
  public static double logit(double p) {
    return Math.log(p / (1 - p));
  }

  /** log(1 + exp(x)), without overflow. */
  public static double softplus(double x) {
    return Math.max(x, 0) + log1p(Math.exp(-Math.abs(x)));
  }

  /** Math.log1p is a native call on Java 17; the second term restores what 1 + x rounded away. */
  public static double log1p(double x) {
    double sum = 1 + x;
    return Math.log(sum) - ((sum - 1) - x) / sum;
  }

  /** 1 - exp(x) for x &lt;= 0. Math.expm1 is slow, so it serves only where digits would cancel. */
  static double oneMinusExp(double x) {
    return x < -0.125 ? 1 - Math.exp(x) : 0 - Math.expm1(x);
  }
}
