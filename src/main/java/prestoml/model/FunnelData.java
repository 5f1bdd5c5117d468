package prestoml.model;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.feature.TimeTerm;
import prestoml.util.BadInputException;

/**
 * Everything that a funnel model has learnt.
 *
 * @param uses how each column of the training table was used
 * @param means the training mean of each feature that {@code boundaries} stores
 * @param swings how far each term moves the log-odds, as a standard deviation: [term][boundary]
 * @param calibration on the training rows, for each boundary
 * @param variances as in {@link Predictor#variances()}; null without levels, or before format
 *     version 5
 * @param days for each day that the time term has observed, its rows at each boundary
 * @param seen {@link SeenRows#UNKNOWN} before format version 5
 * @param laplace null before format version 3, as are the next two
 * @param holdout null too where the events were too few
 */
public record FunnelData(
    List<String> stages,
    FeatureMap features,
    Boundaries boundaries,
    TrainingSummary training,
    Map<String, String> uses,
    double[] means,
    double[][] swings,
    List<Calibration> calibration,
    Boundaries variances,
    List<List<DayCount>> days,
    SeenRows seen,
    LaplaceSummary laplace,
    EffectChanges changes,
    HoldoutSummary holdout)
    implements Serializable {
  public FunnelData {
    stages = List.copyOf(stages);
    uses = new LinkedHashMap<>(uses);
    calibration = List.copyOf(calibration);
    days = List.copyOf(days);
    if (stages.size() != boundaries.count() + 1
        || stages.size() != training.stageWeights().length
        || calibration.size() != boundaries.count()
        || features.size() != boundaries.numFeatures()
        || (variances != null
            && (variances.count() != boundaries.count()
                || variances.numFeatures() != features.size()))
        || days.size() != features.time().map(TimeTerm::observed).orElse(0)
        || days.stream().anyMatch(day -> day.size() != boundaries.count())
        || (seen.until() != null && seen.until().length != boundaries.count())
        || means.length != boundaries.features().length
        || swings.length != features.terms().size()
        || (laplace != null && !matches(laplace, features, boundaries.count(), changes))) {
      throw new IllegalArgumentException("its columns do not match its coefficients");
    }
  }

  private static boolean matches(
      LaplaceSummary laplace, FeatureMap features, int boundaries, EffectChanges changes) {
    return laplace.totals().length == boundaries
        && (changes == null || changes.evidence().length == laplace.terms().size())
        && laplace.terms().stream()
            .map(LaplaceSummary.Moments::size)
            .toList()
            .equals(features.terms().stream().map(Term::size).toList());
  }

  public FunnelData with(FeatureMap other) {
    return with(other, seen);
  }

  public FunnelData with(SeenRows other) {
    return with(features, other);
  }

  private FunnelData with(FeatureMap otherFeatures, SeenRows otherRows) {
    return new FunnelData(
        stages,
        otherFeatures,
        boundaries,
        training,
        uses,
        means,
        swings,
        calibration,
        variances,
        days,
        otherRows,
        laplace,
        changes,
        holdout);
  }

  /** The training mean of every feature. */
  public double[] allMeans() {
    return boundaries.expand(means);
  }

  /** Refuses a model that kept no Laplace approximation. {@code use} follows "cannot". */
  public void requireLaplace(String use) {
    if (laplace == null) {
      throw new BadInputException(
          "The model was saved by an earlier release, which kept too little of its rows, so it cannot %s. Train it again.",
          use);
    }
  }

  public LaplaceApproximation posterior() {
    return LaplaceApproximation.of(laplace, boundaries, features, training);
  }

  /**
   * The variance of any row's log-odds, if the model has a Laplace approximation. It is computed
   * anew.
   */
  public Optional<PredictiveVariance> variance() {
    return laplace == null
        ? Optional.empty()
        : Optional.of(new SandwichCovariance(posterior(), training.stoppedShares()).variance());
  }

  public Predictor predictor() {
    return new Predictor(boundaries, Link.LOGIT, variances);
  }

  /** The model as scoring needs it. Its intervals take a while to prepare. */
  public ScoringModel scoringModel(boolean withIntervals) {
    if (withIntervals) {
      requireLaplace("give intervals");
    }
    return new ScoringModel(
        stages,
        features,
        predictor(),
        withIntervals ? variance().orElseThrow() : null,
        seen.gaps());
  }
}
