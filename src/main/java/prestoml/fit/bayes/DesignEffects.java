package prestoml.fit.bayes;

import java.io.Serializable;
import java.util.Iterator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Observation;
import prestoml.feature.PriorGroups;
import prestoml.loss.ReachLoss;
import prestoml.model.Boundaries;
import prestoml.model.Predictor;

/**
 * Measures each group's design effect: how many times more its gradient varies between clusters of
 * rows than it would if every event were independent. Five copies of each row give 5. A feature
 * that changes from row to row within a cluster gives about 1, however large the clusters are.
 */
public final class DesignEffects implements Serializable {

  private final Predictor predictor;
  private final Residual residual;
  private final double[] eventWeights;
  private final int[] groupOf;
  private final double[] means;

  /** Each group's sum of squared means: what a row of zeros adds once its features are centred. */
  private final double[] atZero;

  private final double[] scale;

  /** A row and the key of its cluster. */
  public record Member(long cluster, Observation row, BoundaryRange counted) {}

  DesignEffects(
      Boundaries model,
      ColumnStats stats,
      PriorGroups grouping,
      ReachLoss loss,
      double[] eventWeights) {
    predictor = new Predictor(model);
    residual = new Residual(loss);
    this.eventWeights = eventWeights;
    groupOf = grouping.groupOf();
    means = new double[groupOf.length];
    scale = new double[groupOf.length];
    atZero = new double[grouping.groups().size()];
    for (int column = 0; column < stats.width(); column++) {
      int j = stats.feature()[column];
      if (stats.deviation()[column] > 0) {
        scale[j] = 1 / stats.unit()[column];
        means[j] = stats.meanOf(j) * scale[j];
        atZero[groupOf[j]] += means[j] * means[j];
      }
    }
  }

  /**
   * Each group's squared gradients by cluster, then each group's by event. A cluster's rows must be
   * neighbours.
   */
  public double[] sum(Iterator<Member> members) {
    Squares byCluster = new Squares();
    Squares byEvent = new Squares();
    long cluster = 0;
    while (members.hasNext()) {
      Member member = members.next();
      if (member.cluster != cluster) {
        byCluster.close();
        cluster = member.cluster;
      }
      Observation row = member.row;
      double[] chances =
          row.indices() == null
              ? predictor.logOdds(row.values(), row.offset())
              : predictor.logOdds(row.size(), row.indices(), row.values(), row.offset());
      residual.toChances(chances);
      double pull = residual.of(chances, row.stage(), member.counted);
      double eventWeight = eventWeights[row.stage()] > 0 ? eventWeights[row.stage()] : row.weight();
      byCluster.add(row, pull * row.weight());
      byEvent.add(row, pull * Math.sqrt(row.weight() * eventWeight));
      byEvent.close();
    }
    byCluster.close();
    return DoubleStream.concat(byCluster.result(), byEvent.result()).toArray();
  }

  /** From the total of {@link #sum}; never under 1. */
  static double[] designEffects(double[] sums) {
    int groups = sums.length / 2;
    return IntStream.range(0, groups)
        .mapToDouble(g -> sums[groups + g] > 0 ? Math.max(1, sums[g] / sums[groups + g]) : 1)
        .toArray();
  }

  /** Sums the squares of centred gradients, visiting only the features that occur. */
  private final class Squares {
    private final double[] gradient = new double[groupOf.length];
    private final boolean[] seen = new boolean[groupOf.length];
    private final int[] touched = new int[groupOf.length];
    private final double[] sums = new double[atZero.length];
    private int count;
    private double total;
    private double totalSquares;

    void add(Observation row, double pull) {
      total += pull;
      for (int i = 0; i < row.values().length; i++) {
        int j = row.indices() == null ? i : row.indices()[i];
        if (!seen[j]) {
          seen[j] = true;
          touched[count++] = j;
        }
        gradient[j] += pull * row.values()[i] * scale[j];
      }
    }

    void close() {
      while (count > 0) {
        int j = touched[--count];
        sums[groupOf[j]] += gradient[j] * (gradient[j] - 2 * means[j] * total);
        gradient[j] = 0;
        seen[j] = false;
      }
      totalSquares += total * total;
      total = 0;
    }

    DoubleStream result() {
      return IntStream.range(0, sums.length).mapToDouble(g -> sums[g] + totalSquares * atZero[g]);
    }
  }
}
