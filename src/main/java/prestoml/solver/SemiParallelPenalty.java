package prestoml.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An elastic net on a shared effect and on each boundary's departure from it. The loss sees only
 * their sums, so the shared effect is not stored: it is the one that makes the penalty least. Given
 * it the penalty is separable, and shifting all boundaries, or one, changes one of its terms.
 */
record SemiParallelPenalty(Ties ties, double l1, double l2) implements Penalty {
  /** With a chain's ties and weights. */
  static Penalty of(FusedPenalty chain) {
    return chain.l1() == 0 && chain.l2() == 0
        ? chain
        : new SemiParallelPenalty(chain.ties(), chain.l1(), chain.l2());
  }

  /** Of zero and the coefficients: their median under L1, their mean under ridge, or in between. */
  private double shared(double[][] point, int slot) {
    int count = point.length + 1;
    double[] values = new double[count];
    for (int k = 0; k < point.length; k++) {
      values[k] = point[k][slot];
    }
    Arrays.sort(values);
    double mean = mean(point, slot);
    // The penalty's slope just below values[i] is l1 (2 i - count) + l2 count (values[i] - mean).
    int i = 0;
    while (i < count - 1 && l1 * (2 * i + 2 - count) + l2 * count * (values[i] - mean) < 0) {
      i++;
    }
    return l2 == 0 ? values[i] : Math.min(values[i], mean - l1 * (2 * i - count) / (l2 * count));
  }

  private static double mean(double[][] point, int slot) {
    double sum = 0;
    for (double[] line : point) {
      sum += line[slot];
    }
    return sum / (point.length + 1);
  }

  @Override
  public double value(double[][] point, int slot) {
    double shared = shared(point, slot);
    double sum = PenaltySlice.elastic(shared, l1, l2);
    for (double[] line : point) {
      sum += PenaltySlice.elastic(line[slot] - shared, l1, l2);
    }
    return sum;
  }

  @Override
  public Penalty scaled(double factor) {
    return new SemiParallelPenalty(ties, l1 * factor, l2 * factor * factor);
  }

  @Override
  public double pressure(double[] gradient, double ifFree) {
    double push = Math.abs(ties.all().slope(gradient));
    for (Move move : ties.singles()) {
      push = Math.max(push, Math.abs(move.slope(gradient)) / move.length());
    }
    return l1 > 0 ? push / l1 : ifFree;
  }

  @Override
  public void update(CoordinateSweep sweep, double[][] point, int slot) {
    listShared(shared(point, slot), sweep.slice);
    sweep.descend(slot, ties.all());
    double shared = shared(point, slot);
    for (Move move : ties.singles()) {
      listDeparture(point[move.from()][slot], shared, move, sweep.slice);
      sweep.descend(slot, move);
    }
  }

  private void listShared(double shared, PenaltySlice slice) {
    slice.clear();
    slice.add(shared, 0, l1, l2);
  }

  private void listDeparture(double coefficient, double shared, Move move, PenaltySlice slice) {
    slice.clear();
    slice.add(coefficient, shared, move.length() * l1, move.length() * l2);
  }

  @Override
  public Facet facet(double[][] point, int slot) {
    double shared = shared(point, slot);
    if (l1 > 0 && shared == 0) {
      return new Star(this, -1, 0, 0);
    }
    for (int k = 0; l1 > 0 && k < point.length; k++) {
      if (point[k][slot] == shared) {
        return new Star(this, k, 0, 0);
      }
    }
    return new Star(this, -1, 1, shared - mean(point, slot));
  }

  /**
   * On a facet the shared effect is linear in the coefficients: it stays at zero, or with a
   * boundary that has no departure, or beside the mean.
   *
   * @param leader that boundary, or -1
   * @param ofMean 1 if it follows the mean, else 0
   * @param lead how far it is above the mean
   */
  private record Star(SemiParallelPenalty penalty, int leader, double ofMean, double lead)
      implements Facet {
    private double rate(double[][] direction, int slot) {
      return leader >= 0 ? direction[leader][slot] : ofMean * mean(direction, slot);
    }

    private double shared(double[][] point, int slot) {
      return rate(point, slot) + lead;
    }

    @Override
    public List<Move> runs(double[][] point, int slot) {
      List<Move> runs = new ArrayList<>(leader >= 0 ? List.of(penalty.ties.all()) : List.of());
      for (Move move : penalty.ties.singles()) {
        if (!move.covers(leader)) {
          runs.add(move);
        }
      }
      return runs;
    }

    @Override
    public void sliceAlong(double[][] point, int slot, Move move, PenaltySlice slice) {
      if (move.covers(leader)) {
        penalty.listShared(shared(point, slot), slice);
      } else {
        penalty.listDeparture(point[move.from()][slot], shared(point, slot), move, slice);
      }
    }

    @Override
    public void addRidge(double[][] direction, int slot, double[][] into) {
      double rate = rate(direction, slot);
      double onShared = penalty.l2 * rate;
      for (int k = 0; k < direction.length; k++) {
        double pull = penalty.l2 * (direction[k][slot] - rate);
        into[k][slot] += pull;
        onShared -= pull;
      }
      if (leader >= 0) {
        into[leader][slot] += onShared;
      }
    }

    @Override
    public double roomAlong(double[][] point, double[][] direction, int slot) {
      if (penalty.l1 == 0) {
        return Double.POSITIVE_INFINITY;
      }
      double shared = shared(point, slot);
      double rate = rate(direction, slot);
      double room = Facet.untilZero(shared, rate);
      for (int k = 0; k < point.length; k++) {
        room = Math.min(room, Facet.untilZero(point[k][slot] - shared, direction[k][slot] - rate));
      }
      return room;
    }
  }
}
