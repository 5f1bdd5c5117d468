package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.model.Arrivals;
import prestoml.util.Matrices;

/** The weight of some rows in each of one gauge's bins. A cell's tokens share its row's. */
public final class BinCounts implements Serializable {
  private long count;
  private double weight;
  private double squares;
  private double missing;
  private double outside;
  private double rare;
  private final double[] bins;

  /**
   * For each of the {@link Arrivals#LAGS}, the weight of the levels that were unknown that long
   * before, but not at the lag below.
   */
  private final double[] young = new double[Arrivals.LAGS];

  BinCounts(int size) {
    bins = new double[size];
  }

  /** So many rows, with the sums of their weights and of the squares. */
  void addRows(int rows, double own, double ownSquares) {
    count += rows;
    weight += own;
    squares += ownSquares;
  }

  /** The marks of some of those rows, or null if their cell is missing. */
  void add(Gauge.Mark[] marks, double own) {
    missing += marks == null ? own : 0;
    for (int i = 0; marks != null && i < marks.length; i++) {
      bins[marks[i].bin()] += own / marks.length;
      outside += marks[i].place() == Gauge.OUTSIDE ? own / marks.length : 0;
    }
  }

  /** Of a known level, which first came so many days before its row. */
  void addHistory(boolean isRare, long age, double own) {
    rare += isRare ? own : 0;
    if (age >= 0 && age < 1 << (Arrivals.LAGS - 1)) {
      young[age == 0 ? 0 : Arrivals.lag(age) + 1] += own;
    }
  }

  BinCounts merge(BinCounts other) {
    count += other.count;
    weight += other.weight;
    squares += other.squares;
    missing += other.missing;
    outside += other.outside;
    rare += other.rare;
    Matrices.addTo(bins, other.bins);
    Matrices.addTo(young, other.young);
    return this;
  }

  /** Of the rows. */
  public long count() {
    return count;
  }

  public double weight() {
    return weight;
  }

  /** How many rows of equal weight these are worth. */
  double rows() {
    return weight * weight / squares;
  }

  /** The share of the weight that lacks a value. */
  public double missing() {
    return present() == 0 && weight > 0 ? 1 : Math.min(1, missing / weight);
  }

  /** The weight that has one, of which the following are shares. They are 0 if there is none. */
  public double present() {
    return Arrays.stream(bins).sum();
  }

  private double ofPresent(double part) {
    return part == 0 ? 0 : Math.min(1, part / present());
  }

  public double[] shares() {
    return Arrays.stream(bins).map(this::ofPresent).toArray();
  }

  /** Out of range, or of a level that the model does not know. */
  public double outside() {
    return ofPresent(outside);
  }

  /** Of a level that the model would not know without the row itself. */
  double rare() {
    return ofPresent(outside + rare);
  }

  /** Of a level that was unknown at this lag before its row. */
  double young(int lag) {
    return ofPresent(outside + Arrays.stream(young, 0, lag + 1).sum());
  }
}
