package prestoml.data.plan;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import prestoml.util.Hashing;

/**
 * The distribution of a column's values in bounded memory. Values are kept exactly until there are
 * too many; then low bits are dropped until the rest fit. The result is the finest grouping that
 * holds all values, so unlike a randomised sketch it does not depend on the order in which they are
 * added and merged.
 */
public final class ValueSketch implements Serializable {

  /** Values that differ by a smaller share are one, unless both are whole numbers. */
  private static final double ROUNDING = 1e-12;

  private final int capacity;
  private int droppedBits;
  private Map<Long, Bucket> buckets = new HashMap<>();

  private static final class Bucket implements Serializable {
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;
    double weight;
  }

  /** Distinct values in rising order, and the weight at each. */
  public record Masses(double[] values, double[] weights) {
    Masses plus(double value, double weight) {
      ValueSketch all = new ValueSketch(values.length + 1);
      IntStream.range(0, values.length).forEach(i -> all.add(values[i], weights[i]));
      all.add(value, weight);
      return all.masses();
    }

    /** The ends of the middle 99%; NaN if there are no values. */
    public double[] bulk() {
      return values.length == 0 ? new double[] {Double.NaN, Double.NaN} : new Curves(this).bulk();
    }
  }

  public ValueSketch(int capacity) {
    this.capacity = capacity;
  }

  public void add(double value, double weight) {
    // Adding zero turns -0.0 into 0.0.
    put(value + 0.0, value + 0.0, weight);
    fit();
  }

  public void merge(ValueSketch other) {
    if (other.droppedBits > droppedBits) {
      regroup(other.droppedBits);
    }
    other.buckets.values().forEach(bucket -> put(bucket.min, bucket.max, bucket.weight));
    fit();
  }

  private void put(double min, double max, double weight) {
    // Mixing is one-to-one, and spreads keys whose low bits are all zero over the hash table.
    long key = Hashing.mix(Double.doubleToRawLongBits(min) >>> droppedBits);
    Bucket bucket = buckets.computeIfAbsent(key, unused -> new Bucket());
    bucket.min = Math.min(bucket.min, min);
    bucket.max = Math.max(bucket.max, max);
    bucket.weight += weight;
  }

  private void fit() {
    while (buckets.size() > capacity) {
      regroup(droppedBits + 1);
    }
  }

  private void regroup(int bits) {
    Collection<Bucket> finer = buckets.values();
    droppedBits = bits;
    buckets = new HashMap<>();
    finer.forEach(bucket -> put(bucket.min, bucket.max, bucket.weight));
  }

  /** Each sketch's weight at each value, with all cut to the bits that the coarsest keeps. */
  static NavigableMap<Double, double[]> aligned(ValueSketch[] sketches) {
    int bits = Arrays.stream(sketches).mapToInt(own -> own.droppedBits).max().orElse(0);
    NavigableMap<Double, double[]> weights = new TreeMap<>();
    for (int i = 0; i < sketches.length; i++) {
      for (Bucket bucket : sketches[i].buckets.values()) {
        double cut =
            Double.longBitsToDouble((Double.doubleToRawLongBits(bucket.min) >>> bits) << bits);
        weights.computeIfAbsent(cut, unused -> new double[sketches.length])[i] += bucket.weight;
      }
    }
    return weights;
  }

  /** Values that share a bucket, or differ only by rounding, stand at their middle. */
  public Masses masses() {
    List<Bucket> rising =
        joined(
            buckets.values().stream()
                .sorted(Comparator.comparingDouble(bucket -> bucket.min))
                .toList());
    return new Masses(
        rising.stream().mapToDouble(bucket -> bucket.min + (bucket.max - bucket.min) / 2).toArray(),
        rising.stream().mapToDouble(bucket -> bucket.weight).toArray());
  }

  /**
   * Equal means come out with different last digits. As separate values they would get ranks far
   * apart, and other ranks in each run.
   */
  private static List<Bucket> joined(List<Bucket> rising) {
    double floor = scaleOfDifferences(rising);
    List<Bucket> joined = new ArrayList<>();
    Bucket last = null;
    for (Bucket next : rising) {
      if (last == null
          || next.max - last.min > ROUNDING * Math.max(floor, Math.abs(next.max))
          || (last.min == Math.rint(last.min) && next.max == Math.rint(next.max))) {
        last = new Bucket();
        last.min = next.min;
        joined.add(last);
      }
      last.max = next.max;
      last.weight += next.weight;
    }
    return joined;
  }

  /** A column with both signs may hold differences, whose rounding is that of its larger values. */
  private static double scaleOfDifferences(List<Bucket> rising) {
    if (rising.isEmpty() || rising.get(0).min >= 0 || rising.get(rising.size() - 1).max <= 0) {
      return 0;
    }
    double[] sizes = rising.stream().mapToDouble(bucket -> Math.abs(bucket.min)).sorted().toArray();
    return sizes[(sizes.length - 1) * 3 / 4];
  }
}
