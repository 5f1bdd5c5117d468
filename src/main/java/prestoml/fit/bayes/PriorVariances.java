package prestoml.fit.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.feature.PriorGroups;
import prestoml.feature.PriorGroups.Kind;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.model.ChainPosterior;
import prestoml.model.LaplaceSummary;
import prestoml.model.Predictor;
import prestoml.solver.Prior;
import prestoml.util.Matrices;

/**
 * The variance of each group's first coefficients and of its differences, and MacKay's update of
 * them: the group's summed squares over its number of well-informed coefficients, pulled toward the
 * other groups of its kind, or toward zero as far as {@link SpikeAndSlab} finds it idle.
 * docs/internals/learning.md gives the constants' origin.
 */
final class PriorVariances {
  // The standard deviations to start from, in log-odds.
  private static final double FIRST_START = 0.3;
  private static final double DIFFERENCE_START = 0.15;

  // What each pull is worth, in well-informed coefficients: the start's on a kind, and a kind's on
  // a group.
  private static final double START_PULL = 2;
  private static final double FIRST_PULL = 2;
  private static final double DIFFERENCE_PULL = 4;

  /**
   * Features of one kind whose variances sum to more than this share the start among them: most of
   * many columns do little.
   */
  private static final double CROWD = 10;

  /**
   * Levels' variances are kept to one part in so many, which keeps a million levels' file short.
   */
  private static final double VARIANCE_STEPS = 1e8;

  private final PriorGroups grouping;
  private final ColumnStats stats;
  private final int[] groupOf;
  private final double[] unit;
  private final Kind[] given;
  private final List<Family> families;

  /** [group][boundary]. */
  private final double[][] variances;

  /** What they would be if every group were known to be active. */
  private final double[][] slab;

  /** For each group, how many times the loss overstates the evidence. */
  private final double[] overstated;

  /**
   * The groups of one kind.
   *
   * @param thinning the factor on their starting variances
   */
  private record Family(int[] groups, double thinning) {
    double start(int boundary) {
      return thinning * Math.pow(boundary == 0 ? FIRST_START : DIFFERENCE_START, 2);
    }
  }

  PriorVariances(PriorGroups grouping, ColumnStats stats, int boundaries) {
    this.grouping = grouping;
    this.stats = stats;
    groupOf = Arrays.stream(stats.feature()).map(j -> grouping.groupOf()[j]).toArray();
    given = grouping.groups().stream().map(PriorGroups.Group::kind).toArray(Kind[]::new);
    unit =
        IntStream.range(0, groupOf.length)
            .mapToDouble(c -> given[groupOf[c]] == Kind.GIVEN ? stats.unit()[c] : 1)
            .toArray();
    families = families();
    variances = new double[given.length][boundaries];
    for (int g = 0; g < given.length; g++) {
      Arrays.setAll(variances[g], new Family(new int[0], 1)::start);
    }
    families.forEach(
        family ->
            Arrays.stream(family.groups).forEach(g -> Arrays.setAll(variances[g], family::start)));
    slab = Arrays.stream(variances).map(double[]::clone).toArray(double[][]::new);
    overstated = new double[given.length];
    Arrays.fill(overstated, 1);
  }

  /**
   * The groups of each kind that have a column which varies. A user's group of indicators counts as
   * levels.
   */
  private List<Family> families() {
    double[] spread = new double[given.length];
    BitSet amounts = new BitSet();
    for (int column = 0; column < groupOf.length; column++) {
      if (stats.deviation()[column] > 0) {
        spread[groupOf[column]] += Math.pow(stats.deviation()[column] / unit[column], 2);
        amounts.set(groupOf[column], amounts.get(groupOf[column]) || !stats.indicator()[column]);
      }
    }
    List<Family> found = new ArrayList<>();
    Kind[] kinds = new Kind[given.length];
    Arrays.setAll(
        kinds,
        g ->
            given[g] == Kind.CATEGORY || (given[g] == Kind.GIVEN && !amounts.get(g))
                ? Kind.LEVEL
                : given[g]);
    for (Kind kind : Kind.values()) {
      int[] groups =
          IntStream.range(0, kinds.length).filter(g -> spread[g] > 0 && kinds[g] == kind).toArray();
      double crowd = Arrays.stream(groups).mapToDouble(g -> spread[g]).sum();
      found.add(new Family(groups, Math.min(1, CROWD / crowd)));
    }
    return found;
  }

  /** What the updates have found: the first two by group, and the units by feature. */
  record Learned(double[][] variances, double[][] slab, double[] units) {}

  Learned learned() {
    return new Learned(
        variances,
        slab,
        Arrays.stream(stats.columns().columnOf())
            .mapToDouble(column -> column < 0 ? 1 : unit[column])
            .toArray());
  }

  /** Takes over what was found for the first groups and features. */
  void adopt(Learned first) {
    System.arraycopy(first.variances, 0, variances, 0, first.variances.length);
    System.arraycopy(first.slab, 0, slab, 0, first.slab.length);
    Arrays.setAll(
        unit,
        c -> stats.feature()[c] < first.units.length ? first.units[stats.feature()[c]] : unit[c]);
  }

  /** Counts each group's evidence for so many times less. */
  void discount(IntToDoubleFunction times) {
    Arrays.setAll(overstated, g -> overstated[g] * times.applyAsDouble(g));
  }

  /** The same, in place of any earlier discount. */
  void overstate(IntToDoubleFunction times) {
    Arrays.setAll(overstated, times);
  }

  double[] overstated() {
    return overstated.clone();
  }

  /**
   * A stronger prior stands in for weaker evidence. The loss is a mean over the {@code share} of
   * the weight.
   */
  Prior prior(double share, boolean[] exhaustive) {
    double[][] precisions = new double[variances.length][];
    Arrays.setAll(
        precisions,
        g ->
            Arrays.stream(variances[g])
                .map(variance -> overstated[g] / variance / share)
                .toArray());
    return new Prior(
        groupOf,
        unit,
        precisions,
        grouping.groups().stream().mapToInt(PriorGroups.Group::sign).toArray(),
        exhaustive);
  }

  /** The standard deviations, as [boundary][group]. */
  double[][] deviations(int boundaries) {
    return IntStream.range(0, boundaries)
        .mapToObj(k -> Arrays.stream(variances).mapToDouble(group -> Math.sqrt(group[k])).toArray())
        .toArray(double[][]::new);
  }

  /**
   * Updates from the mode under {@link #prior}, and the Hessian's diagonal there, laid out by
   * {@code shape}.
   *
   * @param overcounted as {@link EffectiveSampleSize#overcounted}
   */
  void update(Coefficients mode, double[] hessian, GramShape shape, double overcounted) {
    int boundaries = mode.boundaries();
    double[][] squares = new double[variances.length][boundaries];
    double[][] informed = new double[variances.length][boundaries];
    double[][] byColumn = mode.expand();
    double[] own = new double[boundaries];
    SpikeAndSlab activity = new SpikeAndSlab(grouping, slab, variances, overcounted);
    Map<Integer, TokenScales> bags = new TreeMap<>();
    forEachColumn(
        hessian,
        shape,
        (column, curvatures, posterior) -> {
          for (int k = 0; k < boundaries; k++) {
            own[k] = column < byColumn[k].length ? unit[column] * byColumn[k][column] : 0;
            squares[groupOf[column]][k] += Math.pow(own[k] - (k == 0 ? 0 : own[k - 1]), 2);
            informed[groupOf[column]][k] += posterior.informed[k];
          }
          activity.add(groupOf[column], curvatures, own);
          if (given[groupOf[column]] == Kind.TOKEN) {
            double[] present = variances[groupOf[column]];
            bags.computeIfAbsent(groupOf[column], unused -> new TokenScales(present, overcounted))
                .add(column, Evidence.at(own, curvatures, present, overcounted).in(unit[column]));
          }
        });
    Sums sums = new Sums(squares, informed, activity.posterior(), overcounted);
    // Steps overlap so much that the diagonal would take each for well informed, and shrink them
    // all away.
    families.stream()
        .filter(family -> Arrays.stream(family.groups).noneMatch(g -> given[g] == Kind.STEP))
        .forEach(family -> update(family, sums));
    bags.forEach(
        (g, tokens) -> {
          double factor = tokens.learn(unit) / variances[g][0];
          Arrays.setAll(variances[g], k -> factor * variances[g][k]);
        });
  }

  boolean isOfPair(int column) {
    return given[groupOf[column]] == Kind.PAIR;
  }

  /** For each column, the step in it whose effect has its group's prior. */
  double[] units() {
    return unit.clone();
  }

  /** Of each group. The first two are as [group][boundary]. */
  private record Sums(
      double[][] squares,
      double[][] informed,
      SpikeAndSlab.Activity activity,
      double overcounted) {}

  private interface ColumnVisitor {
    /** The curvatures are as {@link ChainPosterior#solve} takes them, and are reused. */
    void visit(int column, double[] curvatures, ChainPosterior posterior);
  }

  /**
   * The columns' posteriors, as {@link LeftOutPredictions} takes them. A row that stands for
   * several alike takes them out with it, but {@link LaplaceSummary#fading} stands for no rows.
   */
  double[] chains(double[] hessian, GramShape shape, double fading) {
    int boundaries = shape.boundaries();
    double[] chains = new double[2 * boundaries * groupOf.length];
    forEachColumn(
        hessian,
        shape,
        (column, curvatures, posterior) -> {
          for (int k = 0; k < boundaries; k++) {
            chains[2 * boundaries * column + k] =
                posterior.variance[k] / (unit[column] * unit[column] * fading);
            chains[(2 * column + 1) * boundaries + k] = posterior.follows[k];
          }
        });
    return chains;
  }

  /**
   * As {@link Predictor#variances()}: a level has its posterior variance, and a new one its
   * column's prior variance. Null without a category.
   */
  Coefficients levelVariances(double[] hessian, GramShape shape) {
    int[] columns =
        Arrays.stream(shape.columns())
            .filter(column -> given[groupOf[column]] == Kind.CATEGORY)
            .toArray();
    double[][] unseen =
        Arrays.stream(variances).map(PriorVariances::summed).toArray(double[][]::new);
    double[] intercepts = new double[shape.boundaries()];
    Arrays.stream(columns)
        .map(column -> groupOf[column])
        .distinct()
        .forEach(group -> Matrices.addTo(intercepts, unseen[group]));
    double[][] values = new double[shape.boundaries()][columns.length];
    forEachColumn(
        hessian,
        shape,
        (column, curvatures, posterior) -> {
          int at = Arrays.binarySearch(columns, column);
          for (int k = 0; at >= 0 && k < values.length; k++) {
            values[k][at] =
                Math.rint(VARIANCE_STEPS * (posterior.variance[k] - unseen[groupOf[column]][k]))
                    / VARIANCE_STEPS;
          }
        });
    return columns.length == 0
        ? null
        : new Coefficients(groupOf.length, intercepts, columns, values);
  }

  /** From the variances of the differences to those of the coefficients. */
  private static double[] summed(double[] differences) {
    double[] sums = differences.clone();
    Arrays.parallelPrefix(sums, Double::sum);
    return sums;
  }

  private void forEachColumn(double[] hessian, GramShape shape, ColumnVisitor action) {
    ChainPosterior posterior = new ChainPosterior(shape.boundaries());
    double[] curvatures = new double[2 * shape.boundaries() - 1];
    for (int slot = 1; slot < shape.slots(); slot++) {
      int column = shape.columns()[slot - 1];
      for (int term = 0; term < shape.terms(); term++) {
        // The intercept is free, so only what varies about the column's mean informs its
        // coefficient.
        double total = hessian[shape.first(term, 0)];
        double first = hessian[shape.first(term, slot)];
        double centred =
            total > 0
                ? Math.max(0, hessian[shape.second(term, slot)] - first * (first / total))
                : 0;
        curvatures[term] = centred / (unit[column] * unit[column] * overstated[groupOf[column]]);
      }
      posterior.solve(curvatures, variances[groupOf[column]]);
      action.visit(column, curvatures, posterior);
    }
  }

  private void update(Family family, Sums sums) {
    update(family.groups, 0, g -> family.start(0), FIRST_PULL, sums);
    // A column with a large effect is likelier to change it, so its differences are expected to be
    // larger too.
    for (int k = 1; k < sums.squares[0].length; k++) {
      update(
          family.groups,
          k,
          g -> family.start(1) * Math.sqrt(slab[g][0] / family.start(0)),
          DIFFERENCE_PULL,
          sums);
    }
  }

  /** The kind's active groups decide by what factor the {@code expected} variances are off. */
  private void update(int[] groups, int k, IntToDoubleFunction expected, double pull, Sums sums) {
    double factor =
        (Arrays.stream(groups)
                    .mapToDouble(
                        g ->
                            sums.activity.chances()[g]
                                * sums.squares[g][k]
                                / expected.applyAsDouble(g))
                    .sum()
                + START_PULL)
            / (Arrays.stream(groups)
                    .mapToDouble(g -> sums.activity.chances()[g] * sums.informed[g][k])
                    .sum()
                + START_PULL);
    for (int g : groups) {
      double pooled = pull * factor * expected.applyAsDouble(g);
      slab[g][k] = (sums.squares[g][k] + pooled) / (sums.informed[g][k] + pull);
      // Whatever a group's chance, it keeps what its own coefficients show beyond their noise.
      double shown = sums.squares[g][k] / sums.overcounted / (sums.informed[g][k] + pull);
      variances[g][k] = Math.max(shown, sums.activity.variance(g, k, slab[g][k]));
    }
  }
}
