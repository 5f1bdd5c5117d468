package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.util.Matrices;

/** The weight of some rows in each of one gauge's bins. A cell's tokens share its row's. */
public final class BinCounts implements Serializable {
  private long count;
  private double weight;
  private double squares;
  private double missing;
  private double outside;

  private final double[] bins;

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

  BinCounts merge(BinCounts other) {
    count += other.count;
    weight += other.weight;
    squares += other.squares;
    missing += other.missing;
    outside += other.outside;
    Matrices.addTo(bins, other.bins);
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

  /** The same, if known levels of this weight were unknown too. */
  double outside(double more) {
    return ofPresent(outside + more);
  }
}
