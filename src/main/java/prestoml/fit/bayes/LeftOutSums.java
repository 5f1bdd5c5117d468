package prestoml.fit.bayes;

/**
 * Weighted sums over some training rows at one boundary, where p is a row's chance if it were new
 * to the model.
 *
 * @param predicted of p
 * @param spread of p (1 - p)
 * @param fitted of the chances under the mode, with every row in
 */
record LeftOutSums(double predicted, double spread, double reached, double weight, double fitted) {
  static final int FIELDS = 5;

  static LeftOutSums at(double[] sums, int at) {
    return new LeftOutSums(sums[at], sums[at + 1], sums[at + 2], sums[at + 3], sums[at + 4]);
  }

  /** Adds a row, in the order of the components. */
  static void add(
      double[] sums, int at, double weight, double chance, boolean reached, double fitted) {
    sums[at] += weight * chance;
    sums[at + 1] += weight * chance * (1 - chance);
    sums[at + 2] += reached ? weight : 0;
    sums[at + 3] += weight;
    sums[at + 4] += weight * fitted;
  }

  LeftOutSums plus(LeftOutSums other) {
    return new LeftOutSums(
        predicted + other.predicted,
        spread + other.spread,
        reached + other.reached,
        weight + other.weight,
        fitted + other.fitted);
  }

  double mean() {
    return predicted / weight;
  }

  /**
   * Predictions that differ from each other move their mean by so much less than a shift of all.
   */
  double response() {
    return spread / (predicted * (1 - mean()));
  }
}
