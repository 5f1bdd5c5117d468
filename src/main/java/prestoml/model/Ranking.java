package prestoml.model;

import java.util.Arrays;
import java.util.List;

/**
 * The metrics that depend on the order of predictions. Groups of tied predictions are added in
 * rising order; a sorted table may be cut into ranges whose results are summed.
 */
public final class Ranking {
  /** The paper's number of equal bins. */
  public static final int BINS = 10;

  /**
   * The shares of the weight, from the highest prediction down, for which {@link #lift} is given.
   */
  public static final List<Integer> TOP_PERCENTS = List.of(1, 5, 10, 20, 50);

  private static final int ROC = 0;
  private static final int PRECISION = 1;
  private static final int FIRST_TOP = 2;
  private static final int FIRST_BIN = FIRST_TOP + TOP_PERCENTS.size();

  // For each bin: its weight, its positive weight, and the weighted sums of p and of p squared.
  private static final int FIELDS = 4;

  private final double positives;
  private final double negatives;
  private final double[] sums = new double[FIRST_BIN + BINS * FIELDS];
  private double positivesBelow;
  private double negativesBelow;

  /**
   * The total weight of positives and of negatives, and how much of each lies before this range.
   */
  public Ranking(double positives, double negatives, double positivesBelow, double negativesBelow) {
    this.positives = positives;
    this.negatives = negatives;
    this.positivesBelow = positivesBelow;
    this.negativesBelow = negativesBelow;
  }

  /** Adds all rows with one prediction. A group that straddles bins is shared in proportion. */
  public void add(double prediction, double positive, double negative) {
    double weight = positive + negative;
    sums[ROC] += positive * (negativesBelow + negative / 2);
    double positivesFromHere = Math.max(positive, positives - positivesBelow);
    sums[PRECISION] +=
        positive == 0
            ? 0
            : positive
                * positivesFromHere
                / (positivesFromHere + Math.max(negative, negatives - negativesBelow));
    double binWeight = (positives + negatives) / BINS;
    double start = positivesBelow + negativesBelow;
    for (int bin = Math.min(BINS - 1, (int) (start / binWeight));
        bin < BINS && bin * binWeight < start + weight;
        bin++) {
      double inside =
          Math.min(start + weight, (bin + 1) * binWeight) - Math.max(start, bin * binWeight);
      int at = FIRST_BIN + bin * FIELDS;
      sums[at] += inside;
      sums[at + 1] += inside * positive / weight;
      sums[at + 2] += inside * prediction;
      sums[at + 3] += inside * prediction * prediction;
    }
    for (int i = 0; positive > 0 && i < TOP_PERCENTS.size(); i++) {
      double cut = (positives + negatives) * (100 - TOP_PERCENTS.get(i)) / 100;
      sums[FIRST_TOP + i] += positive * Math.max(0, Math.min(1, (start + weight - cut) / weight));
    }
    positivesBelow += positive;
    negativesBelow += negative;
  }

  /** This range's sums, for {@link #merge}. */
  public double[] sums() {
    return sums;
  }

  public void merge(double[] other) {
    Arrays.setAll(sums, i -> sums[i] + other[i]);
  }

  public double positives() {
    return positives;
  }

  /** The chance that a positive outranks a negative, ties counting half. NaN without both. */
  public double areaUnderRoc() {
    return sums[ROC] / (positives * negatives);
  }

  /** Average precision: the area under the precision-recall curve, drawn as steps. */
  public double areaUnderPr() {
    return sums[PRECISION] / positives;
  }

  /** The share of the positives that lies in each of {@link #TOP_PERCENTS}. */
  public double[] lift() {
    return Arrays.stream(sums, FIRST_TOP, FIRST_BIN).map(own -> own / positives).toArray();
  }

  /** The mean squared gap between each prediction and its bin's observed rate. */
  public double binnedError() {
    double error = 0;
    for (int bin = 0; bin < BINS; bin++) {
      int at = FIRST_BIN + bin * FIELDS;
      error += sums[at + 3] - observed(bin) * (2 * sums[at + 2] - sums[at + 1]);
    }
    return Math.max(0, error) / (positives + negatives);
  }

  /** A bin's mean prediction. */
  public double predicted(int bin) {
    return sums[FIRST_BIN + bin * FIELDS + 2] / sums[FIRST_BIN + bin * FIELDS];
  }

  /** A bin's observed rate. */
  public double observed(int bin) {
    return sums[FIRST_BIN + bin * FIELDS + 1] / sums[FIRST_BIN + bin * FIELDS];
  }
}
