package prestoml.monitor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.ColumnBatch;
import prestoml.data.distribution.RowWeights;
import prestoml.feature.FeatureMap;
import prestoml.model.FunnelData;
import prestoml.model.LogisticNormal;
import prestoml.model.Reach;
import prestoml.parse.CellSource;
import prestoml.spark.exec.Bytes;
import prestoml.transform.BatchPredictor;
import prestoml.util.Matrices;

/**
 * How far each term moves the log-odds of the last stage's mean chance, from the training rows to
 * new ones. That follows from the mean and the variance of its part in the rows' log-odds, whose
 * sum is taken to be normal. What that misses of the whole change goes to the terms that have
 * moved.
 *
 * @param shifts empty for the paper's model, which keeps no means
 * @param predicted the rows' mean chance of the last stage
 */
record TermShifts(double[] shifts, double predicted) {
  private static final int STEPS = 30;

  /** Terms that move by less, in log-odds, take little of what the normal sum misses. */
  private static final double LEAST_MOVE = 0.1;

  private record Task(BatchPredictor predictor, RowWeights weights, double[] slopes, int terms)
      implements Serializable {
    /** The weight and the weighted chances, then each term's weighted parts and their squares. */
    double[] sum(Iterator<ColumnBatch> batches) {
      double[] sums = new double[2 + 2 * terms];
      Function<ColumnBatch, Iterator<double[]>> logOdds = predictor.open();
      batches.forEachRemaining(
          batch -> {
            double[] own = weights.of(batch);
            Iterator<double[]> scores = logOdds.apply(batch);
            for (double weight : own) {
              double[] row = scores.next();
              sums[0] += weight;
              sums[1] += weight * Reach.sigmoid(row[row.length - 1]);
            }
            for (int term = 0; term < terms; term++) {
              double[] parts = predictor.features().products(batch, term, slopes);
              for (int row = 0; row < parts.length; row++) {
                sums[2 + 2 * term] += own[row] * parts[row];
                sums[3 + 2 * term] += own[row] * parts[row] * parts[row];
              }
            }
          });
      return sums;
    }
  }

  /** One job. */
  static TermShifts of(Optional<FunnelData> data, NewRows rows) {
    double[] slopes = data.map(TermShifts::slopes).orElse(new double[0]);
    int terms = data.map(own -> own.features().terms().size()).orElse(0);
    Broadcast<byte[]> shared =
        rows.batches()
            .share(
                new Task(
                    BatchPredictor.of(rows.model(), rows.batches()),
                    rows.weighted().weights(),
                    slopes,
                    terms));
    double[] sums =
        rows.batches()
            .rdd()
            .mapPartitions(
                part -> List.of(Bytes.read(shared.value(), Task.class).sum(part)).iterator())
            .treeReduce(Matrices::addTo);
    double[] means = Arrays.stream(sums).map(sum -> sum / sums[0]).toArray();
    return new TermShifts(data.map(own -> shifts(own, slopes, means)).orElse(slopes), means[1]);
  }

  /** From the new rows' {@code moments}, which are laid out as a task's sums. */
  private static double[] shifts(FunnelData data, double[] slopes, double[] moments) {
    int last = data.boundaries().count() - 1;
    double[] variances =
        Arrays.stream(data.swings()).mapToDouble(own -> own[last] * own[last]).toArray();
    double variance = Arrays.stream(variances).sum();
    double rate = -Reach.logit(data.training().stoppedShares()[last]);
    double centre = rate;
    for (int step = 0; step < STEPS; step++) {
      centre += rate - LogisticNormal.meanLogOdds(centre, variance);
    }
    double[] means = data.allMeans();
    double[] shifts = new double[variances.length];
    double[] moves = new double[variances.length];
    for (int term = 0; term < shifts.length; term++) {
      double before =
          IntStream.range(data.features().start(term), data.features().start(term + 1))
              .mapToDouble(j -> means[j] * slopes[j])
              .sum();
      double now = moments[2 + 2 * term];
      double spread = moments[3 + 2 * term] - now * now;
      shifts[term] =
          LogisticNormal.meanLogOdds(
                  centre + now - before, Math.max(0, variance - variances[term] + spread))
              - LogisticNormal.meanLogOdds(centre, variance);
      moves[term] =
          Math.pow(now - before, 2)
              + Math.pow(Math.sqrt(Math.max(0, spread)) - Math.sqrt(variances[term]), 2);
    }
    double missed = Reach.logit(moments[1]) - rate - Arrays.stream(shifts).sum();
    // An offset is no term, and may have caused any part of the change.
    if (data.features().offset().isEmpty() && Double.isFinite(missed)) {
      double all = Arrays.stream(moves).sum() + LEAST_MOVE * LEAST_MOVE;
      Arrays.setAll(shifts, term -> shifts[term] + missed * moves[term] / all);
    }
    return shifts;
  }

  /**
   * The coefficients, with what the predictive mean adds: to first order, a half less the chance,
   * times the variance. Only stored features have a mean to be set against.
   */
  private static double[] slopes(FunnelData data) {
    int last = data.boundaries().count() - 1;
    double[] slopes = data.boundaries().dense()[last];
    if (data.variances() != null) {
      double[] variances = data.variances().dense()[last];
      double lift = data.training().stoppedShares()[last] - 0.5;
      Arrays.stream(data.boundaries().features()).forEach(j -> slopes[j] += lift * variances[j]);
    }
    return slopes;
  }

  /**
   * By column. A term of two columns is shared between them by their squared {@code distances}, so
   * one that has not moved gets next to none of it.
   */
  Map<String, Double> byColumn(FeatureMap features, ToDoubleFunction<String> distances) {
    Map<String, Double> byColumn = new HashMap<>();
    ToDoubleFunction<String> blame = column -> 1e-12 + Math.pow(distances.applyAsDouble(column), 2);
    for (int term = 0; term < shifts.length; term++) {
      List<String> columns =
          features.terms().get(term).inputs().stream().map(CellSource::column).distinct().toList();
      double each = shifts[term] / columns.stream().mapToDouble(blame).sum();
      columns.forEach(
          column -> byColumn.merge(column, each * blame.applyAsDouble(column), Double::sum));
    }
    return byColumn;
  }
}
