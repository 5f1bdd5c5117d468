package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Params;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.serializer.SerializerInstance;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.simulation.Simulations;
import prestoml.spark.exec.Bytes;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

class SerialisationTest {
  /**
   * Through Java's serialization, and then through Kryo, which needs only the class itself
   * registered.
   */
  private static <T> T shipped(T value, Class<T> type) {
    SerializerInstance kryo =
        new KryoSerializer(
                new SparkConf(false)
                    .set("spark.kryo.registrationRequired", "true")
                    .registerKryoClasses(new Class<?>[] {value.getClass()}))
            .newInstance();
    ClassTag<T> tag = ClassTag$.MODULE$.apply(type);
    return kryo.deserialize(kryo.serialize(Bytes.read(Bytes.of(value), type), tag), tag);
  }

  @Test
  void everyStageKeepsItsParamsAndTheirChecks() {
    for (Params stage :
        List.of(
            new PrestoClassifier().setNumFolds(7),
            Funnels.classifier(),
            new FunnelLabeler().setStageZeroFraction(0.5),
            new FunnelEvaluator().setMetricName("brier"),
            new JourneyAssembler().setIdCols("a"),
            new ColumnParser())) {
      Params copy = shipped(stage, Params.class);
      assertThat(copy.uid()).isEqualTo(stage.uid());
      assertThat(copy.extractParamMap().size()).isEqualTo(stage.extractParamMap().size());
    }
    PrestoClassifier copy = shipped(new PrestoClassifier().setNumFolds(7), PrestoClassifier.class);
    assertThat(copy.getNumFolds()).isEqualTo(7);
    assertThatThrownBy(() -> copy.setNumFolds(1)).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aPrestoModelScoresInAClosureAndFromABroadcast() {
    PrestoModel model =
        new PrestoClassifier()
            .setRegParam(0.01)
            .fit(
                Simulations.sparseDifferences(
                    Sparks.session(), 300, 0.5, new double[] {0, 1, 2}, 1));
    Vector row = Vectors.dense(1, 0, -1, 0, 1, 0, -1, 0, 1, 0);
    Broadcast<PrestoModel> shared = Sparks.context().broadcast(model);
    assertThat(
            Sparks.context()
                .parallelize(List.of(row))
                .flatMap(
                    x ->
                        List.of(model.predictProbability(x), shared.value().predictProbability(x))
                            .iterator())
                .collect())
        .containsExactly(model.predictProbability(row), model.predictProbability(row));
    shared.destroy();
    assertThat(shipped(model, PrestoModel.class).predictProbability(row))
        .isEqualTo(model.predictProbability(row));
    assertThat(shipped(model.summary(), PrestoSummary.class).passes())
        .isEqualTo(model.summary().passes());
  }

  @Test
  void aFunnelModelScoresAndSummarisesAsBefore() {
    Dataset<Row> shop = Funnels.shop(1, 300, 0);
    FunnelModel model = Funnels.classifier().fit(shop);
    FunnelModel copy = shipped(model, FunnelModel.class);
    assertThat(Funnels.last(copy, shop)).containsExactly(Funnels.last(model, shop));
    assertThat(shipped(copy.summary(), FunnelSummary.class))
        .hasToString(model.summary().toString());
  }
}
