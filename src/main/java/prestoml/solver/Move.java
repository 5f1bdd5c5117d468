package prestoml.solver;

/**
 * Shifting one slot's coefficients of boundaries {@code from} to {@code to}, inclusive, by one
 * amount.
 */
record Move(int from, int to) {
  boolean covers(int boundary) {
    return from <= boundary && boundary <= to;
  }

  int length() {
    return to - from + 1;
  }

  /** The slope along this move, from one for each boundary. */
  double slope(double[] gradient) {
    double slope = 0;
    for (int k = from; k <= to; k++) {
      slope += gradient[k];
    }
    return slope;
  }
}
