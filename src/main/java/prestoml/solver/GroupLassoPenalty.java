package prestoml.solver;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * A group lasso on a slot's differences, which frees or ties them all together.
 *
 * @param chain the rest: the anchor's L1 term, and the ridge on it and on the differences
 * @param weight of the differences' Euclidean length
 */
record GroupLassoPenalty(FusedPenalty chain, double weight) implements Penalty {
  private static final int MOST_NEWTON_STEPS = 100;

  /** In place of the chain's L1 terms on its differences. With one difference they are the same. */
  static Penalty of(FusedPenalty chain) {
    int differences = chain.ties().lastFree();
    return chain.l1() == 0 || differences < 2
        ? chain
        : new GroupLassoPenalty(
            new FusedPenalty(
                chain.ties(), chain.anchorL1(), 0, chain.l2(), chain.stiffness(), 0, 0),
            chain.l1() * Math.sqrt(differences));
  }

  @Override
  public double value(double[][] point, int slot) {
    return chain.value(point, slot) + weight * length(differences(point, slot));
  }

  @Override
  public Penalty scaled(double factor) {
    return new GroupLassoPenalty(chain.scaled(factor), weight * factor);
  }

  @Override
  public double pressure(double[] gradient, double ifFree) {
    return Math.max(
        Math.abs(chain.ties().all().slope(gradient)) / chain.anchorL1(),
        length(byGap(move -> move.slope(gradient))) / weight);
  }

  /** The anchor, then all the differences at once and exactly. */
  @Override
  public void update(CoordinateSweep sweep, double[][] point, int slot) {
    chain.sliceAlong(point, slot, chain.ties().all(), sweep.slice);
    sweep.descend(slot, chain.ties().all());
    double[] now = differences(point, slot);
    double[] slopes = byGap(move -> sweep.slope(slot, move));
    if (length(now) == 0 && length(slopes) <= weight) {
      return;
    }
    Move[] moves = Arrays.copyOfRange(chain.ties().outward(), 1, now.length + 1);
    Axes axes = sweep.axes(slot, moves);
    double[] next = axes.back(minimum(axes.bends(), axes.onto(now), axes.onto(slopes)));
    double[] shifts = new double[next.length];
    Arrays.setAll(shifts, i -> next[i] - now[i]);
    if (sweep.shiftWithinBox(slot, moves, shifts) && length(next) == 0) {
      for (double[] line : point) {
        line[slot] = point[chain.ties().anchor()][slot];
      }
    }
  }

  /**
   * On axes along which the loss is separable. With r the pull at zero and a the curvature, the
   * minimum is r n / (a n + weight), where its length n makes r / (a n + weight) a unit vector. One
   * over that vector's length is concave in n, so Newton's method rises to the root from 0.
   */
  private double[] minimum(double[] bends, double[] now, double[] slopes) {
    double[] pull = new double[now.length];
    Arrays.setAll(pull, i -> bends[i] * now[i] - slopes[i]);
    if (length(pull) <= weight) {
      return new double[now.length];
    }
    double n = 0;
    for (int iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
      double square = 0;
      double fall = 0;
      for (int i = 0; i < pull.length; i++) {
        double a = bends[i] + chain.l2();
        double entry = pull[i] / (a * n + weight);
        square += entry * entry;
        fall += entry * entry * a / (a * n + weight);
      }
      double step = (Math.sqrt(square) - 1) * square / fall;
      if (!(step > 1e-15 * n)) {
        break;
      }
      n += step;
    }
    for (int i = 0; i < pull.length; i++) {
      pull[i] *= n / ((bends[i] + chain.l2()) * n + weight);
    }
    return pull;
  }

  /**
   * Free differences feel a ridge: |d| is at most (|d|^2 / n + n) / 2, and equal to it at length n.
   */
  @Override
  public Facet facet(double[][] point, int slot) {
    double n = length(differences(point, slot));
    double[] ridge = new double[point.length];
    Arrays.setAll(ridge, k -> chain.l2() + (k == 0 || n == 0 ? 0 : weight / n));
    return new FusedPenalty(chain.ties(), chain.anchorL1(), n == 0 ? weight : 0, 1, ridge, 0, 0);
  }

  /** Each is the far side of a gap less its near side. */
  private double[] differences(double[][] point, int slot) {
    return byGap(
        move ->
            move.from() > 0
                ? point[move.from()][slot] - point[move.from() - 1][slot]
                : point[move.to()][slot] - point[move.to() + 1][slot]);
  }

  private double[] byGap(ToDoubleFunction<Move> value) {
    double[] values = new double[chain.ties().lastFree()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value.applyAsDouble(chain.ties().outward()[i + 1]);
    }
    return values;
  }

  private static double length(double[] vector) {
    double square = 0;
    for (double entry : vector) {
      square += entry * entry;
    }
    return Math.sqrt(square);
  }
}
