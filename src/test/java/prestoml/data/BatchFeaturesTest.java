package prestoml.data;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.functions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.Stops;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Boundaries;
import prestoml.testing.Funnels;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;
import prestoml.util.Iterators;

class BatchFeaturesTest {
  private static Dataset<Row> vectors(int rows) {
    return Sparks.session()
        .range(0, rows, 1, 1)
        .withColumn(
            "entries", expr("transform(sequence(1, 100), i -> pmod(xxhash64(id, i), 1000) / 1000)"))
        .select(
            functions.array_to_vector(expr("entries")).as("x"),
            expr("entries[0] + entries[1] > 1.2").as("buy"));
  }

  @Test
  void aBatchOfVectorsIsCutIntoBlocksAndEachRowKeepsItsScore() {
    FunnelModel model = new FunnelClassifier().setFlagCols("buy").fit(vectors(200));
    Boundaries fitted = model.fitted().boundaries();
    Coefficients coefficients =
        new Coefficients(
            fitted.numFeatures(), fitted.intercepts(), fitted.features(), fitted.coefficients());
    Dataset<Row> rows = vectors(5000);
    try (ColumnBatches batches = ColumnBatches.of(rows)) {
      BatchFeatures fields = BatchFeatures.of(model.fitted().features(), batches);
      List<Integer> sizes =
          batches
              .rdd()
              .flatMap(
                  batch ->
                      Iterators.map(
                          fields.blocks(batch, Stops.eachOf(batch.rows()), null),
                          block -> block.size()))
              .collect();
      assertThat(batches.rdd().count()).isEqualTo(1);
      assertThat(sizes).hasSizeGreaterThan(1);
      assertThat(
              batches
                  .rdd()
                  .flatMap(
                      batch ->
                          Iterators.map(
                              fields.blocks(batch, Stops.eachOf(batch.rows()), null),
                              block ->
                                  Arrays.copyOf(
                                      new Margins(coefficients).of(block)[0], block.size())))
                  .collect()
                  .stream()
                  .flatMapToDouble(Arrays::stream)
                  .map(Naive::sigmoid)
                  .toArray())
          .containsExactly(Funnels.last(model, rows), within(1e-12));
    }
  }

  @Test
  void someRowsStopsKeepTheirStagesAndWeights() {
    Stops all =
        new Stops(
            new int[] {0, 2, 4, 5},
            new int[] {0, 3, 1, 2, 3},
            new double[] {1, 2, 3, 4, 5},
            BoundaryRange.ALL);
    assertThat(all.ofRows(1, 3))
        .usingRecursiveComparison()
        .isEqualTo(
            new Stops(
                new int[] {0, 0, 2}, new int[] {1, 2}, new double[] {3, 4}, BoundaryRange.ALL));
    assertThat(all.ofRows(3, 9))
        .usingRecursiveComparison()
        .isEqualTo(
            new Stops(
                new int[] {0, 1, 1, 2}, new int[] {3, 3}, new double[] {2, 5}, BoundaryRange.ALL));
    assertThat(all.ofRows(4, 9).stages()).isZero();
  }
}
