package prestoml.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;
import prestoml.model.Ranking;
import prestoml.util.Indices;
import prestoml.util.Text;

/**
 * How a model did on rows other than those it was fitted to, alike for held-out rows and for new
 * ones.
 *
 * @param rows which they were, as a sentence
 * @param lines one for each stage that has events, or at least rows; then any rivals'
 */
public record Quality(String rows, List<Line> lines) {
  /**
   * One stage. Open journeys count at some stages only, so each has its own {@code weight}.
   *
   * @param rival null for the model's own scores
   * @param low with {@code high}, as in an evaluation; NaN for held-out rows
   * @param gain the share of the log loss that is saved against always predicting the rate
   * @param tops shares of the rows, from the highest prediction down; {@code lift} has the share of
   *     the events in each
   */
  public record Line(
      String stage,
      String rival,
      double weight,
      double events,
      double predicted,
      double low,
      double high,
      double gain,
      double[] tops,
      double[] lift,
      Calibration calibration) {
    double topTenth() {
      return lift[Indices.least(tops.length, i -> Math.abs(tops[i] - 0.1))];
    }
  }

  static Quality of(Evaluation scores) {
    double[] tops = Ranking.TOP_PERCENTS.stream().mapToDouble(own -> own / 100.0).toArray();
    return new Quality(
        Text.format(
                "It was tried on %,d {row|rows}%s.",
                scores.rows() + scores.open(), DateSpan.text(scores.dates()))
            + (scores.open() == 0
                ? ""
                : Text.format(
                    " Of those, %,d {is an open journey, which counts|are open journeys, which count} only at the stages whose windows have closed.",
                    scores.open())),
        scores.whole().stream()
            .filter(line -> line.rows() > 0)
            .map(
                line ->
                    new Line(
                        line.stage(),
                        line.isRival() ? line.scores() : null,
                        line.weight(),
                        line.events(),
                        line.predicted() * line.weight(),
                        line.low(),
                        line.high(),
                        1 - line.relativeLogLoss(),
                        tops,
                        line.lift(),
                        line.calibration()))
            .toList());
  }

  /** A stage's rows follow from its events and their rate, so one without events is left out. */
  static Quality of(HoldoutSummary check, List<String> stages) {
    double[] tops =
        IntStream.rangeClosed(1, Ranking.BINS / 2)
            .mapToDouble(i -> (double) i / Ranking.BINS)
            .toArray();
    List<Line> lines = new ArrayList<>();
    for (int k = 0; k < check.reached().length && check.reached()[k] > 0; k++) {
      Calibration bins = check.calibration().get(k);
      double weight = check.reached()[k] / bins.meanObserved();
      double[] lift = new double[tops.length];
      Arrays.setAll(
          lift,
          i ->
              Arrays.stream(bins.observed(), Ranking.BINS - 1 - i, Ranking.BINS).sum()
                  / (Ranking.BINS * bins.meanObserved()));
      lines.add(
          new Line(
              stages.get(k + 1),
              null,
              weight,
              check.reached()[k],
              bins.meanPredicted() * weight,
              Double.NaN,
              Double.NaN,
              check.gains()[k],
              tops,
              lift,
              bins));
    }
    return new Quality(
        "It was tried on rows that it had not seen: "
            + check.rows().substring(0, 1).toLowerCase(Locale.ROOT)
            + check.rows().substring(1),
        lines);
  }

  /** The model's at the deepest stage that has events, or else at the first. */
  Optional<Line> headline() {
    List<Line> own = lines.stream().filter(line -> line.rival == null).toList();
    return own.stream()
        .filter(line -> line.events > 0)
        .reduce((earlier, later) -> later)
        .or(() -> own.stream().findFirst());
  }
}
