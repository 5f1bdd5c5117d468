package prestoml.blocks;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What the blocks hold, counted once while they are built. */
public final class Census implements Serializable {

  /** A stage with fewer rows than this may share a divisor of its weights by accident. */
  private static final int ROWS_TO_TRUST_A_DIVISOR = 20;

  private final List<Stage> stages = new ArrayList<>();
  private int shortestVector = Integer.MAX_VALUE;
  private int longestVector;
  private long values;
  private long bytes;
  private boolean anyDense;
  private double weightedOffsets;
  private double lowestOffset = Double.POSITIVE_INFINITY;
  private double highestOffset = Double.NEGATIVE_INFINITY;

  private static final class Stage implements Serializable {

    long rows;
    double weight;
    double squares;
    double lightest = Double.POSITIVE_INFINITY;
    double heaviest;
    double divisor;

    /** The weight of the rows that count at only some boundaries. */
    final TreeMap<BoundaryRange, Double> open = new TreeMap<>();

    void add(long moreRows, double moreWeight, double light, double heavy, double moreDivisor) {
      rows += moreRows;
      weight += moreWeight;
      lightest = Math.min(lightest, light);
      heaviest = Math.max(heaviest, heavy);
      divisor = greatestCommonDivisor(divisor, moreDivisor);
    }

    double weightAt(int boundary) {
      double unknown =
          open.entrySet().stream()
              .filter(own -> !own.getKey().has(boundary))
              .mapToDouble(Map.Entry::getValue)
              .sum();
      return Math.max(0, weight - unknown);
    }

    boolean holdsCounts() {
      return divisor == lightest || divisor == Math.rint(divisor);
    }
  }

  public static Census of(Iterator<Block> blocks) {
    Census census = new Census();
    blocks.forEachRemaining(census::add);
    return census;
  }

  private void add(Block block) {
    for (int s = 0; s < block.stages(); s++) {
      Stage stage = stage(s);
      for (int row = block.from(s); row < block.to(s); row++) {
        double weight = block.weight(row);
        stage.add(1, weight, weight, weight, weight);
        stage.squares += weight * weight;
        double offset = block.offset(row);
        addOffsets(weight * offset, offset, offset);
        if (!block.counted().equals(BoundaryRange.ALL)) {
          stage.open.merge(block.counted(), weight, Double::sum);
        }
      }
    }

    shortestVector = Math.min(shortestVector, block.numFeatures());
    longestVector = Math.max(longestVector, block.numFeatures());
    values += block.rows().valueCount();
    bytes += block.bytes();
    anyDense |= block.rows() instanceof DenseRows;
  }

  private void addOffsets(double weighted, double lowest, double highest) {
    weightedOffsets += weighted;
    lowestOffset = Math.min(lowestOffset, lowest);
    highestOffset = Math.max(highestOffset, highest);
  }

  /** Adds another partition's counts to these. */
  public void merge(Census other) {
    for (int s = 0; s < other.stages(); s++) {
      Stage more = other.stages.get(s);
      stage(s).add(more.rows, more.weight, more.lightest, more.heaviest, more.divisor);
      stage(s).squares += more.squares;
      Stage own = stage(s);
      more.open.forEach((counted, weight) -> own.open.merge(counted, weight, Double::sum));
    }
    shortestVector = Math.min(shortestVector, other.shortestVector);
    longestVector = Math.max(longestVector, other.longestVector);
    values += other.values;
    bytes += other.bytes;
    anyDense |= other.anyDense;
    addOffsets(other.weightedOffsets, other.lowestOffset, other.highestOffset);
  }

  /** Counts so many stages, though the last may have no rows. */
  public void cover(int count) {
    stage(count - 1);
  }

  private Stage stage(int index) {
    while (stages.size() <= index) {
      stages.add(new Stage());
    }
    return stages.get(index);
  }

  /** The remainder of two doubles is exact, so the result does not depend on the rows' order. */
  private static double greatestCommonDivisor(double first, double second) {
    double a = first;
    double b = second;
    while (b != 0 && a != b) {
      double rest = a % b;
      a = b;
      b = rest;
    }
    return a;
  }

  /** One more than the deepest stage seen. */
  public int stages() {
    return stages.size();
  }

  public long rows() {
    return stages.stream().mapToLong(stage -> stage.rows).sum();
  }

  public long rows(int stage) {
    return stage < stages() ? stages.get(stage).rows : 0;
  }

  public double weight() {
    return Arrays.stream(stageWeights()).sum();
  }

  public double[] stageWeights() {
    return stages.stream().mapToDouble(stage -> stage.weight).toArray();
  }

  /** Each stage's weight among the rows that count at a boundary. */
  public double[] stageWeightsAt(int boundary) {
    return stages.stream().mapToDouble(stage -> stage.weightAt(boundary)).toArray();
  }

  /** The weight that is known to have reached a boundary. */
  public double reached(int boundary) {
    return Arrays.stream(stageWeightsAt(boundary), boundary + 1, stages()).sum();
  }

  /** The weight that is known not to have. */
  public double stopped(int boundary) {
    return Arrays.stream(stageWeightsAt(boundary), 0, boundary + 1).sum();
  }

  /** The sum of the squares of a stage's rows' weights. */
  public double squares(int stage) {
    return stages.get(stage).squares;
  }

  double heaviest(int stage) {
    return stages.get(stage).heaviest;
  }

  /**
   * For each stage, the weight of one event where the weights are counts of events, else 0. A
   * factor common to a stage's rows, such as the weight that makes up for sampling, is not a count.
   */
  public double[] eventWeights() {
    double shared = 0;
    for (Stage stage : stages) {
      if (stage.divisor == Math.rint(stage.divisor)) {
        shared = greatestCommonDivisor(shared, stage.divisor);
      }
    }
    if (rows() < ROWS_TO_TRUST_A_DIVISOR
        && stages.stream().anyMatch(stage -> stage.lightest != stage.heaviest)) {
      shared = 1;
    }
    double[] units = new double[stages()];
    for (int s = 0; s < units.length; s++) {
      Stage stage = stages.get(s);
      boolean borrows =
          stage.rows < ROWS_TO_TRUST_A_DIVISOR && stage.divisor == Math.rint(stage.divisor);
      units[s] = borrows ? shared : stage.holdsCounts() ? stage.divisor : 0;
    }
    return units;
  }

  /** How many events the total weight stands for; unchanged when all weights are scaled. */
  public double events() {
    double[] units = eventWeights();
    double lightest = Double.POSITIVE_INFINITY;
    for (int s = 0; s < units.length; s++) {
      Stage stage = stages.get(s);
      lightest =
          Math.min(
              lightest,
              units[s] > 0
                  ? units[s]
                  : stage.rows == 0 ? lightest : stage.weight / (double) stage.rows);
    }
    return weight() / lightest;
  }

  public double meanOffset() {
    return weightedOffsets / weight();
  }

  /** The highest offset less the lowest. */
  public double offsetRange() {
    return highestOffset - lowestOffset;
  }

  public int numFeatures() {
    return longestVector;
  }

  public int shortestVector() {
    return shortestVector;
  }

  /** The number of stored feature values. */
  public long values() {
    return values;
  }

  public long bytes() {
    return bytes;
  }

  boolean anyDense() {
    return anyDense;
  }
}
