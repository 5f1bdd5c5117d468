package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import prestoml.data.plan.FeatureStats;
import prestoml.feature.FeatureMap;
import prestoml.feature.PriorGroups;
import prestoml.feature.Refresh;
import prestoml.feature.Term;
import prestoml.fit.bayes.MovingLevel;
import prestoml.fit.bayes.PreviousLoss;
import prestoml.model.Boundaries;
import prestoml.model.DayCount;
import prestoml.model.FunnelData;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.model.Link;
import prestoml.model.Predictor;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;

/**
 * An earlier model under the terms that new rows have grown.
 *
 * @param sources each feature's number in the earlier model, or -1
 */
record GrownModel(
    FunnelData old, FeatureMap features, List<LaplaceSummary.Moments> moments, int[] sources) {

  /** {@code stats} are of the new rows, whose cells {@code readers} read. */
  static GrownModel of(
      FunnelData old, JoinedLevels levels, FeatureStats stats, UnaryOperator<CellSource> readers) {
    Map<Term, Refresh.Grown> done = new HashMap<>();
    Refresh refresh =
        new Refresh() {
          @Override
          public boolean isEverMissing(NumberSource source) {
            return stats.isEverMissing((NumberSource) readers.apply(source));
          }

          @Override
          public Set<String> newLevels(LevelSource source) {
            return stats.weights((LevelSource) readers.apply(source)).keySet();
          }

          @Override
          public List<String> levels(Term term) {
            return levels.byTerm().getOrDefault(term, List.of());
          }

          @Override
          public Grown grown(Term term) {
            return done.get(term);
          }
        };
    List<Term> terms = new ArrayList<>();
    List<LaplaceSummary.Moments> moments = new ArrayList<>();
    IntStream.Builder sources = IntStream.builder();
    for (Term term : old.features().terms()) {
      Refresh.Grown grown = term.grow(refresh);
      done.put(term, grown);
      int start = old.features().start(terms.size());
      Arrays.stream(grown.sources()).forEach(i -> sources.add(i < 0 ? -1 : start + i));
      moments.add(old.laplace().terms().get(terms.size()).select(grown.sources()));
      terms.add(grown.term());
    }
    return new GrownModel(
        old, new FeatureMap(terms, old.features().offset()), moments, sources.build().toArray());
  }

  /** The earlier rows' loss, of whose weight the share {@code kept} stays. */
  PreviousLoss loss(double kept) {
    LaplaceApproximation earlier = old.posterior();
    PriorGroups groups = PriorGroups.of(features);
    // A new group has no coefficient yet, so any scale will do. It takes the first group's.
    int[] groupSources = new int[groups.groups().size()];
    IntStream.range(0, sources.length)
        .filter(j -> sources[j] >= 0)
        .forEach(j -> groupSources[groups.groupOf()[j]] = earlier.groupOf()[sources[j]]);
    // The earlier rows keep their days' effects, so those are no part of this fit.
    int[] fitted = sources.clone();
    features
        .time()
        .ifPresent(
            time ->
                Arrays.fill(fitted, features.start(time), features.start(time) + time.size(), -1));
    LaplaceApproximation posterior =
        new LaplaceApproximation(
            old.laplace().with(moments, select(old.laplace().overstated(), groupSources)),
            select(earlier.mode(), fitted),
            features,
            groups.groupOf(),
            select(earlier.scales(), groupSources));
    double weight = Arrays.stream(old.training().stageWeights()).sum();
    return new PreviousLoss(
        posterior, old.calibration(), weight, select(old.allMeans(), fitted), kept);
  }

  /** Empty without a time. */
  Optional<MovingLevel> level() {
    Map<String, List<DayCount>> counts = new HashMap<>();
    old.features()
        .time()
        .ifPresent(
            time ->
                IntStream.range(0, time.observed())
                    .forEach(t -> counts.put(time.days().get(t), old.days().get(t))));
    return features.time().map(time -> new MovingLevel(features, counts));
  }

  /** The earlier model, for rows with the grown features. */
  Predictor predictor() {
    return new Predictor(
        select(old.boundaries()),
        Link.LOGIT,
        old.variances() == null ? null : select(old.variances()));
  }

  private Boundaries select(Boundaries earlier) {
    return Boundaries.of(earlier.intercepts(), select(earlier.dense(), sources));
  }

  private static double[] select(double[] values, int[] sources) {
    return Arrays.stream(sources).mapToDouble(i -> i < 0 ? 0 : values[i]).toArray();
  }

  private static double[][] select(double[][] lines, int[] sources) {
    return Arrays.stream(lines).map(line -> select(line, sources)).toArray(double[][]::new);
  }
}
