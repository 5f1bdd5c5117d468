package prestoml.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.Census;
import prestoml.loss.Coefficients;
import prestoml.model.Reach;
import prestoml.parse.Cells;
import prestoml.solver.Passes;
import prestoml.util.Indices;
import prestoml.util.Text;

/**
 * For each boundary, the mean probability of reaching it on the training rows, as {@code transform}
 * gives it, and the observed rate.
 *
 * @param crossingShare the share of the weight whose boundaries cross
 * @param touchingShare the share whose boundaries cross or nearly touch
 * @param events how many events the rows stand for
 * @param excused for each boundary, the gap between the two that is there by design
 * @param plainLogit whether the model has the logit and no offsets, so that a good fit meets the
 *     observed rates
 */
public record Rates(
    double[] predicted,
    double[] observed,
    double crossingShare,
    double touchingShare,
    double events,
    double[] excused,
    boolean plainLogit) {
  /** A larger {@link #miss} deserves a warning. */
  private static final double TOLERANCE = 0.1;

  /** A refresh is run daily, so its warning needs so many standard errors. */
  private static final double DRIFT_ERRORS = 4;

  /** Crossing on fewer rows is not worth a word. */
  public static final double NOTABLE_CROSSING = 0.01;

  /** Boundaries nearly touch within this many log-odds. */
  private static final double TOUCHING = 0.2;

  /** Takes one pass. */
  public static Rates of(Coefficients model, Passes passes) {
    double[] sums = passes.sum(new Sums(model));
    Census census = passes.census();
    double weight = census.weight();
    int boundaries = model.boundaries();
    double[] predicted = new double[boundaries];
    double[] observed = new double[boundaries];
    for (int k = 0; k < boundaries; k++) {
      double known = census.reached(k) + census.stopped(k);
      predicted[k] = sums[k] / known;
      observed[k] = census.reached(k) / known;
    }
    return new Rates(
        predicted,
        observed,
        sums[boundaries] / weight,
        sums[boundaries + 1] / weight,
        passes.census().events(),
        new double[boundaries],
        model.link().isLogOdds() && !(census.offsetRange() > 0));
  }

  /**
   * For a model whose intercepts aim at new rows, on which it is expected to predict {@code
   * whenNew}.
   */
  public Rates aimedAt(double[] whenNew) {
    double[] gaps = new double[whenNew.length];
    Arrays.setAll(gaps, k -> Math.abs(predicted[k] - whenNew[k]));
    return new Rates(predicted, observed, crossingShare, touchingShare, events, gaps, plainLogit);
  }

  /**
   * The gap at a boundary as a share of its rarer side; 0 if it is under so many standard errors of
   * the observed rate.
   */
  private double miss(int k, double standardErrors) {
    double rarer = Math.min(observed[k], 1 - observed[k]);
    double gap = Math.abs(predicted[k] - observed[k]) - excused[k];
    return gap < standardErrors * Math.sqrt(rarer / events) ? 0 : gap / rarer;
  }

  /** Whether some boundary misses by more than this share, and by so many standard errors. */
  public boolean misses(double share, double standardErrors) {
    return IntStream.range(0, observed.length).anyMatch(k -> miss(k, standardErrors) > share);
  }

  /** For a refresh, whose new rows need not have the rates of all rows. */
  public Optional<String> drift(List<String> stages, String setting) {
    for (int k = 0; k < observed.length; k++) {
      double rarer = Math.min(predicted[k], 1 - predicted[k]);
      double noise = DRIFT_ERRORS * Math.sqrt(rarer / events) + 2 / events;
      if (Math.abs(predicted[k] - observed[k]) - excused[k] > Math.max(TOLERANCE * rarer, noise)) {
        return Optional.of(
            Text.format(
                "Of the new rows %.3g%% reached %s, but the refreshed model predicts %.3g%% for them. If the rate has really changed, lower %s so that old rows fade.",
                100 * observed[k], Cells.quote(stages.get(k + 1)), 100 * predicted[k], setting));
      }
    }
    return Optional.empty();
  }

  Optional<String> warning(List<String> stages, String loss) {
    // Under another link, even the right model misses the rates by chance.
    double errors = plainLogit ? 1 : 2;
    int k = Indices.least(observed.length, boundary -> -miss(boundary, errors));
    if (miss(k, errors) <= TOLERANCE) {
      return Optional.empty();
    }
    boolean usual = observed[k] > 0.5;
    return Optional.of(
        Text.format(
            "On its own training rows the model predicts that %.3g%% %s %s, but %.3g%% did. Do not use these probabilities.%s",
            100 * (usual ? 1 - predicted[k] : predicted[k]),
            usual ? "stop before" : "reach",
            Cells.quote(stages.get(k + 1)),
            100 * (usual ? 1 - observed[k] : observed[k]),
            likelyCause(loss)));
  }

  private String likelyCause(String loss) {
    if (loss.equals("stage") && (plainLogit ? touchingShare : crossingShare) > 0) {
      return " The paper's likelihood gains from crossed boundaries where a middle stage is thin: set loss to reach.";
    }
    return plainLogit ? "" : " The link, or an offset, may not suit these rows.";
  }

  /**
   * Each boundary's weighted probability, then the weight that crosses, and the weight that nearly
   * does.
   */
  private record Sums(Coefficients model) implements RowOdds {
    @Override
    public int size() {
      return model.boundaries() + 2;
    }

    @Override
    public RowAdder rowAdder() {
      return (block, stage, row, logOdds, sums) -> {
        boolean touches = false;
        for (int k = 1; k < logOdds.length; k++) {
          touches |= logOdds[k - 1] - logOdds[k] < TOUCHING;
        }
        sums[logOdds.length + 1] += touches ? block.weight(row) : 0;
        sums[logOdds.length] += Reach.repair(logOdds) ? block.weight(row) : 0;
        for (int k = block.counted().from(); k < block.counted().end(logOdds.length); k++) {
          sums[k] += block.weight(row) * Reach.sigmoid(logOdds[k]);
        }
      };
    }
  }
}
