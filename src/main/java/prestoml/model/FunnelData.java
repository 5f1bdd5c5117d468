package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.feature.Layout;
import prestoml.feature.LayoutGroups;
import prestoml.util.BadInputException;

/**
 * Everything that a funnel model has learnt. Its fields, and theirs, are the saved format.
 *
 * @param uses how each column of the training table was used
 * @param means the training mean of each feature that {@code boundaries} stores
 * @param swings how far each of the layout's parts moves the log-odds, as a standard deviation:
 *     [part][boundary]
 * @param calibration on the training rows, for each boundary
 * @param memory null before format version 3, as are the next two
 * @param check null too where the events were too few
 */
public record FunnelData(
    List<String> stages,
    Layout layout,
    Boundaries boundaries,
    TrainingSummary training,
    Map<String, String> uses,
    double[] means,
    double[][] swings,
    List<Calibration> calibration,
    LaplaceSummary memory,
    EffectChanges changes,
    HoldoutSummary check)
    implements Serializable {
  public FunnelData {
    stages = List.copyOf(stages);
    uses = new LinkedHashMap<>(uses);
    calibration = List.copyOf(calibration);
    if (stages.size() != boundaries.count() + 1
        || stages.size() != training.stageWeights().length
        || calibration.size() != boundaries.count()
        || layout.size() != boundaries.numFeatures()
        || means.length != boundaries.features().length
        || swings.length != layout.parts().size()
        || (memory != null && !matches(memory, layout, boundaries.count(), changes))) {
      throw new IllegalArgumentException("its columns do not match its coefficients");
    }
  }

  private static boolean matches(
      LaplaceSummary memory, Layout layout, int boundaries, EffectChanges changes) {
    return memory.totals().length == boundaries
        && (changes == null || changes.evidence().length == memory.parts().size())
        && memory.parts().stream()
            .map(LaplaceSummary.Part::size)
            .toList()
            .equals(layout.parts().stream().map(Layout.Part::size).toList());
  }

  public FunnelData with(Layout other) {
    return new FunnelData(
        stages,
        other,
        boundaries,
        training,
        uses,
        means,
        swings,
        calibration,
        memory,
        changes,
        check);
  }

  /** The training mean of every feature. */
  public double[] allMeans() {
    double[] all = new double[boundaries.numFeatures()];
    IntStream.range(0, means.length).forEach(i -> all[boundaries.features()[i]] = means[i]);
    return all;
  }

  /** Refuses a model that has no memory of its rows. {@code use} follows "cannot". */
  public void requireMemory(String use) {
    if (memory == null) {
      throw new BadInputException(
          "The model was saved by an earlier release, which kept too little of its rows, so it cannot "
              + use
              + ". Train it again.");
    }
  }

  public LaplaceApproximation posterior() {
    return new LaplaceApproximation(
        memory,
        boundaries.dense(),
        layout.starts(),
        LayoutGroups.of(layout).groupOf(),
        training.learned().scales());
  }

  /** For each boundary, the share of the weight that did not reach it. */
  public double[] stoppedShares() {
    double[] shares = training.stageWeights().clone();
    Arrays.parallelPrefix(shares, Double::sum);
    return Arrays.stream(shares, 0, shares.length - 1)
        .map(weight -> weight / shares[shares.length - 1])
        .toArray();
  }

  /** The variance of any row's log-odds, if the model has a memory. It is computed anew. */
  public Optional<PredictiveVariance> spread() {
    if (memory == null) {
      return Optional.empty();
    }
    PredictiveVariance spread = new SandwichCovariance(posterior(), stoppedShares()).spread();
    List<Layout.Part> parts = layout.parts();
    return Optional.of(
        new PredictiveVariance(
            spread.base(),
            spread.unexplained(),
            IntStream.range(0, parts.size())
                .mapToObj(
                    p ->
                        parts.get(p) instanceof Layout.Category category && category.pooled()
                            ? spread.parts().get(p).pooled()
                            : spread.parts().get(p))
                .toList()));
  }
}
