package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.spark.sql.Failures;
import prestoml.testing.Sparks;

class FunnelLabelerTest {
  private static Dataset<Row> values(String rows, String columns) {
    return Sparks.session().sql("select * from values " + rows + " as t(" + columns + ")");
  }

  private static List<String> stops(FunnelLabeler labeler, Dataset<Row> data) {
    Dataset<Row> labelled = labeler.transform(data);
    assertThat(labelled.columns()).isEqualTo(labeler.transformSchema(data.schema()).fieldNames());
    return Failures.unwrapped(() -> labelled.select("label", "weight").collectAsList()).stream()
        .map(row -> row.mkString(" "))
        .toList();
  }

  @Test
  void aDeeperFlagImpliesTheEarlierOnes() {
    Dataset<Row> data =
        values(
            "('1', 'no', true), ('YES', 'False', false), ('0', 'n', false), (null, '', null)",
            "`a.b`, cart, buy");
    FunnelLabeler labeler = new FunnelLabeler().setFlagCols("a.b", "cart", "buy");
    assertThat(stops(labeler, data)).containsExactly("3.0 1.0", "1.0 1.0", "0.0 1.0", "null 1.0");
    assertThat(labeler.countUnnestedRows(data)).isEqualTo(1);
    assertThatThrownBy(() -> stops(labeler.setStrict(true), data))
        .hasMessageContaining("1 at 'buy' but only 0 at 'cart'");
  }

  @Test
  void countsBecomeTheEventsThatStoppedAtEachStage() {
    FunnelLabeler labeler =
        new FunnelLabeler().setCountCols("a", "b", "c", "d").setInputWeightCol("w");
    assertThat(
            stops(
                labeler,
                values(
                    "(1000, 100, 10, 2, 1), (50, 1, 3, 0, 2), (0, 0, 0, 0, 1)", "a, b, c, d, w")))
        .containsExactly(
            "0.0 900.0", "1.0 90.0", "2.0 8.0", "3.0 2.0", "0.0 94.0", "2.0 6.0", "0.0 0.0");
    assertThatThrownBy(() -> stops(labeler, values("(5, -1, 0, 0, 1)", "a, b, c, d, w")))
        .hasMessageContaining("'b' holds '-1'");
  }

  @Test
  void namesNeedAnOrder() {
    Dataset<Row> data = values("('seen'), (' Bought')", "stage");
    assertThatThrownBy(() -> new FunnelLabeler().setStageCol("stage").transform(data))
        .hasMessageContaining("'Bought', 'seen'");
    assertThat(
            stops(new FunnelLabeler().setStageCol("stage").setStageOrder("seen", "bought"), data))
        .containsExactly("0.0 1.0", "1.0 1.0");
    assertThatThrownBy(
            () ->
                stops(new FunnelLabeler().setStageCol("stage").setStageOrder("seen", "sold"), data))
        .hasMessageContaining("not among the stages");
  }

  @Test
  void aSavedPipelineScoresRowsWithoutOutcomes(@TempDir Path folder) throws IOException {
    Dataset<Row> data =
        values("(0, 1000, 100, 10), (1, 1000, 300, 20)", "x, seen, clicked, bought");
    PipelineModel fitted =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new FunnelLabeler().setCountCols("seen", "clicked", "bought"),
                  new VectorAssembler().setInputCols(new String[] {"x"}).setOutputCol("features"),
                  new PrestoClassifier().setWeightCol("weight").setRegParam(0).setTol(1e-9)
                })
            .fit(data);
    fitted.save(folder.resolve("p").toString());
    List<Row> scored =
        PipelineModel.load(folder.resolve("p").toString())
            .transform(data.select("x"))
            .collectAsList();
    assertThat(scored).hasSize(2);
    assertThat(scored.get(1).<Vector>getAs("reachProbability").toArray())
        .containsExactly(new double[] {0.3, 0.02}, within(1e-9));
  }
}
