package prestoml.transform;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.blocks.Stops;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Boundaries;
import prestoml.model.LogisticNormal;
import prestoml.model.Predictor;
import prestoml.model.Reach;
import prestoml.model.ScoringModel;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;

/** The log-odds of a batch's rows, for which each distinct cell is read and multiplied once. */
public record BatchPredictor(BatchFeatures features, Predictor predictor) implements Serializable {
  public static BatchPredictor of(ScoringModel model, ColumnBatches batches) {
    return new BatchPredictor(BatchFeatures.of(model.features(), batches), model.predictor());
  }

  /** From a batch to each of its rows' repaired log-odds, in order. For use by one task. */
  public Function<ColumnBatch, Iterator<double[]>> open() {
    Margins margins = margins(predictor.boundaries());
    Optional<Margins> variances = predictor.variances().map(BatchPredictor::margins);
    return batch ->
        Iterators.flatMap(
            features.blocks(batch, Stops.eachOf(batch.rows()), null),
            block -> {
              double[][] predictors = margins.of(block);
              double[][] spreads = variances.map(own -> own.withoutOffsets(block)).orElse(null);
              return Iterators.map(
                  IntStream.range(0, block.size()).iterator(),
                  row -> logOdds(predictors, spreads, row));
            });
  }

  private static Margins margins(Boundaries own) {
    return new Margins(
        new Coefficients(own.numFeatures(), own.intercepts(), own.features(), own.coefficients()));
  }

  /** {@code variances} is null if the model has none. */
  private double[] logOdds(double[][] predictors, double[][] variances, int row) {
    double[] logOdds = new double[predictors.length];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = predictor.link().logOdds(predictors[k][row]);
      if (!Double.isFinite(logOdds[k])) {
        throw new BadInputException("A row's values are so large that its log-odds overflow.");
      }
      logOdds[k] =
          LogisticNormal.meanLogOdds(logOdds[k], variances == null ? 0 : variances[k][row]);
    }
    Reach.repair(logOdds);
    return logOdds;
  }
}
