package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.data.plan.CurvedPlan;
import prestoml.data.plan.FeatureStats;
import prestoml.feature.Basis;
import prestoml.feature.Layout;
import prestoml.feature.LayoutGroups;
import prestoml.feature.PriorGroups;
import prestoml.fit.bayes.PreviousLoss;
import prestoml.model.FunnelData;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * A model's layout with new rows' levels and gaps joined and faded ones dropped, and the model's
 * fit under that layout.
 */
final class JoinedLevels {
  /** A level that has faded to so small a part of one event is forgotten. */
  private static final double FADED = 0.1;

  final Layout layout;
  final PreviousLoss previous;

  /** How many levels the limit left out. */
  final long crowdedOut;

  private final FunnelData old;
  private final int[] starts;
  private final double[] means;

  /** Each old feature's new number, or -1. */
  private final int[] moved;

  /**
   * A level of one of the categories.
   *
   * @param source its position in the old model, or -1
   * @param weight over the earlier rows and the new
   */
  private record Level(int category, String name, int source, double weight) {}

  /** {@code today} is of the new rows. The share {@code kept} of the old weight stays. */
  JoinedLevels(FunnelData old, FeatureStats today, double kept, int mostLevels) {
    this.old = old;
    starts = old.layout().starts();
    means = old.allMeans();
    List<Level> wanted =
        IntStream.range(0, old.layout().categories().size())
            .boxed()
            .flatMap(c -> levels(c, today.weights(c), kept))
            .toList();
    crowdedOut = Math.max(0, wanted.size() - mostLevels);
    Map<Integer, List<Level>> chosen =
        (crowdedOut == 0
                ? wanted.stream()
                : wanted.stream()
                    .sorted(Comparator.comparingDouble(level -> -level.weight))
                    .limit(mostLevels))
            .collect(Collectors.groupingBy(Level::category));

    List<Layout.Amount> amounts = new ArrayList<>(old.layout().amounts());
    List<Layout.Category> categories = new ArrayList<>();
    List<LaplaceSummary.Part> parts = new ArrayList<>(old.memory().parts());
    moved = new int[means.length];
    Arrays.fill(moved, -1);
    int next = 0;
    for (int p = 0; p < parts.size(); p++) {
      int c = p - old.layout().amounts().size();
      int[] sources = IntStream.range(0, parts.get(p).size()).toArray();
      if (c < 0 && !amounts.get(p).flagsMissing() && today.missing(p) > 0) {
        // Without an indicator, the curve would bend at its fill to fit these rows.
        Layout.Amount amount = amounts.get(p);
        amounts.set(p, new Layout.Amount(amount.source(), amount.fill(), true, amount.curve()));
        sources = IntStream.concat(Arrays.stream(sources), IntStream.of(-1)).toArray();
        parts.set(p, parts.get(p).extended());
      } else if (c >= 0 && c < old.layout().categories().size()) {
        Layout.Category category = old.layout().categories().get(c);
        List<Level> levels =
            chosen.getOrDefault(c, List.of()).stream()
                .sorted(Comparator.comparing(Level::name))
                .toList();
        categories.add(
            new Layout.Category(
                category.name(),
                levels.stream().map(Level::name).toList(),
                category.pooled(),
                category.source()));
        sources =
            IntStream.concat(
                    levels.stream().mapToInt(Level::source),
                    IntStream.range(category.levels().size(), category.size()))
                .toArray();
        parts.set(p, parts.get(p).ofLevels(sources));
      }
      for (int source : sources) {
        if (source >= 0) {
          moved[starts[p] + source] = next;
        }
        next++;
      }
    }
    layout =
        new Layout(
            amounts,
            categories,
            old.layout().vectors(),
            old.layout().pairs().stream()
                .map(pair -> new Layout.Pair(pair.name(), move(pair.first()), move(pair.second())))
                .toList(),
            old.layout().offset());
    previous =
        new PreviousLoss(
            posterior(parts),
            Arrays.stream(old.training().stageWeights()).sum(),
            move(means),
            kept);
  }

  /** A new group has no coefficient yet, so any scale will do. It takes the first group's. */
  private LaplaceApproximation posterior(List<LaplaceSummary.Part> parts) {
    LaplaceApproximation earlier = old.posterior();
    PriorGroups grouping = LayoutGroups.of(layout);
    int[] sources = new int[grouping.groups().size()];
    IntStream.range(0, moved.length)
        .filter(j -> moved[j] >= 0)
        .forEach(j -> sources[grouping.groupOf()[moved[j]]] = earlier.groupOf()[j]);
    UnaryOperator<double[]> byGroup =
        values -> Arrays.stream(sources).mapToDouble(group -> values[group]).toArray();
    return new LaplaceApproximation(
        old.memory().with(parts, byGroup.apply(old.memory().overstated())),
        Arrays.stream(earlier.mode()).map(this::move).toArray(double[][]::new),
        layout.starts(),
        grouping.groupOf(),
        Arrays.stream(earlier.scales()).map(byGroup).toArray(double[][]::new));
  }

  private Stream<Level> levels(int c, Map<String, Double> today, double kept) {
    Layout.Category category = old.layout().categories().get(c);
    int start = starts[old.layout().amounts().size() + c];
    Set<String> fresh = new HashSet<>(today.keySet());
    double earlier = kept * Arrays.stream(old.training().stageWeights()).sum();
    if (category.reader().part() != null) {
      fresh.remove(Cells.MISSING);
    }
    BitSet paired = new BitSet();
    old.layout()
        .pairs()
        .forEach(
            pair ->
                Stream.of(pair.first(), pair.second())
                    .flatMapToInt(basis -> Arrays.stream(basis.features()))
                    .forEach(paired::set));
    List<Level> levels = new ArrayList<>();
    for (int i = 0; i < category.levels().size(); i++) {
      boolean lives =
          fresh.remove(category.level(i))
              || kept * old.memory().events() * means[start + i] >= FADED;
      // A pair needs its levels, and a model that forgets nothing keeps even those of little
      // weight.
      if (paired.get(start + i) || kept == 1 || lives) {
        levels.add(
            new Level(
                c,
                category.level(i),
                i,
                paired.get(start + i)
                    ? Double.POSITIVE_INFINITY
                    : earlier * means[start + i] + today.getOrDefault(category.level(i), 0.0)));
      }
    }
    return Stream.concat(
        levels.stream(),
        fresh.stream().sorted().map(name -> new Level(c, name, -1, today.get(name))));
  }

  private Basis move(Basis basis) {
    if (Arrays.stream(basis.features()).anyMatch(j -> moved[j] < 0)) {
      throw new BadInputException(
          CurvedPlan.LEVEL_LIMIT + " is too low for the levels that the model's pairs need.");
    }
    return new Basis(Arrays.stream(basis.features()).map(j -> moved[j]).toArray(), basis.centres());
  }

  private double[] move(double[] values) {
    double[] result = new double[layout.size()];
    IntStream.range(0, moved.length)
        .filter(j -> moved[j] >= 0)
        .forEach(j -> result[moved[j]] = values[j]);
    return result;
  }
}
