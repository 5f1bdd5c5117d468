package prestoml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.testing.Sparks;

class SampledTuningTest {
  /**
   * Twenty indicators out of many, which say nothing of the stage; stage 0 stands for ten rows
   * each.
   */
  private static Dataset<Row> noise() {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 600)
            .mapToObj(
                row ->
                    RowFactory.create(
                        Vectors.sparse(
                            4000,
                            random.ints(0, 4000).distinct().limit(20).sorted().toArray(),
                            DoubleStream.generate(() -> 1).limit(20).toArray()),
                        row % 4 == 0 ? 1.0 : 0.0,
                        row % 4 == 0 ? 1.0 : 10.0))
            .toList();
    return Sparks.session()
        .createDataFrame(
            rows,
            new StructType()
                .add("features", SQLDataTypes.VectorType())
                .add("label", "double")
                .add("w", "double"));
  }

  @Test
  @Tag("slow")
  void noiseDoesNotLookLikeSignalOnceStageZeroIsSampled() {
    double rate = 150.0 / 4650;
    double entropy = -rate * Math.log(rate) - (1 - rate) * Math.log(1 - rate);
    double[] scores =
        new PrestoClassifier()
            .setWeightCol("w")
            .setNumRegParams(8)
            .setRegParamMinRatio(0.1)
            .fit(noise())
            .summary()
            .tuningScores();
    assertThat(Arrays.stream(scores).min().orElseThrow()).isGreaterThan(0.99 * entropy);
  }
}
