package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.scoring.Scorer;
import prestoml.testing.Funnels;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

class FunnelOffsetTest {
  @TempDir Path folder;

  /** The truth has the offset in it, and no feature tells of it. */
  private static Dataset<Row> rows(int seed, int count) {
    return Sparks.session()
        .range(0, count, 1, 2)
        .selectExpr(
            "concat('u', id div 3) as user",
            "randn(" + seed + ") as x",
            "concat('c', id % 5) as city",
            "round(randn(" + (seed + 100) + ") - 1, 2) as bias",
            "rand(" + (seed + 200) + ") as u")
        .withColumn("truth", functions.expr("1 / (1 + exp(1.5 - 0.7 * x - bias))"))
        .selectExpr(
            "user",
            "x",
            "city",
            "bias",
            "truth",
            "u < 1 / (1 + exp(-0.7 * x - bias)) as click",
            "u < truth as buy")
        .localCheckpoint();
  }

  private static FunnelClassifier classifier() {
    return new FunnelClassifier()
        .setFlagCols("click", "buy")
        .setDropCols("truth")
        .setGroupCol("user")
        .setOffsetCol("bias");
  }

  @Test
  void theOffsetCountsInFittingScoringExplainingAndRefreshing() throws IOException {
    classifier().fit(rows(10, 6000)).save(folder.resolve("m").toString());
    FunnelModel model = FunnelModel.load(folder.resolve("m").toString());
    Dataset<Row> fresh = rows(20, 2000);
    assertThat(Funnels.unexplained(model, fresh)).isLessThan(0.02);
    assertThat(model.summary().columnUses()).containsEntry("bias", "offset");
    assertThat(model.inputColumns()).containsExactly("x", "city", "bias");

    Scorer scorer = Scorer.fromJson(model.toJson()).withIntervalLevel(0.9);
    for (Row row :
        model
            .copy(ParamMap.empty())
            .setIntervalLevel(0.9)
            .setExplanationCol("why")
            .transform(fresh)
            .takeAsList(20)) {
      double reach = row.<Vector>getAs("reachProbability").apply(1);
      assertThat(scorer.score(Funnels.record(row)).reachProbabilities()[1])
          .isCloseTo(reach, within(1e-12));
      assertThat(scorer.score(Funnels.record(row)).reachLow()[1])
          .isCloseTo(row.<Vector>getAs("reachLow").apply(1), within(1e-9))
          .isLessThan(reach);
      List<Row> parts =
          row.<Row>getList(row.fieldIndex("why")).stream()
              .filter(part -> part.getString(1).equals("buy"))
              .toList();
      assertThat(Naive.sigmoid(parts.stream().mapToDouble(part -> part.getDouble(2)).sum()))
          .isCloseTo(reach, within(1e-12));
      assertThat(parts).contains(RowFactory.create("(offset)", "buy", row.getAs("bias")));
    }

    assertThatThrownBy(() -> scorer.score(Map.of("x", 0, "city", "c1")))
        .hasMessage("The record has no entry for column 'bias', the offset. Give 0 for none.");

    FunnelModel refreshed =
        new FunnelClassifier().setInitialModel(model).fit(rows(30, 6000).drop("truth"));
    FunnelModel renamed =
        new FunnelClassifier()
            .setInitialModel(model)
            .setOffsetCol("POS")
            .fit(rows(30, 300).withColumn("pos", col("bias")));
    assertThat(renamed.summary().columnUses())
        .containsEntry("pos", "offset")
        .containsEntry("bias", "not used");
    assertThat(renamed.inputColumns()).endsWith("pos");
    assertThat(Funnels.unexplained(refreshed, fresh)).isLessThan(0.02);
    assertThatThrownBy(
            () -> new FunnelClassifier().setInitialModel(model).setOffsetCol("").fit(fresh))
        .hasMessageContaining("a refresh needs one too");

    double[] atZero = Funnels.last(model, fresh.withColumn("bias", functions.lit(0)));
    assertThatThrownBy(() -> model.transform(fresh.drop("bias"))).hasMessageContaining("'bias'");
    assertThat(Funnels.last(model.setOffsetCol(""), fresh.drop("bias"))).containsExactly(atZero);
  }

  @Test
  void aConstantOffsetChangesNoProbability() {
    Dataset<Row> rows = rows(40, 1500).withColumn("bias", functions.lit(-7.5));
    assertThat(Funnels.last(Sparks.distributed(() -> classifier().fit(rows)), rows))
        .containsExactly(
            Funnels.last(classifier().setOffsetCol("").fit(rows.drop("bias")), rows), within(1e-4));
  }

  @Test
  void aBadOffsetIsRefused() {
    Dataset<Row> rows = rows(50, 300);
    assertThatThrownBy(
            () ->
                classifier().fit(rows.withColumn("bias", functions.expr("if(x > 1, null, bias)"))))
        .hasMessageContaining("no offset in column 'bias'");
    assertThatThrownBy(() -> classifier().setOffsetCol("city").fit(rows))
        .hasMessageContaining("must hold numbers");
    assertThatThrownBy(() -> classifier().setOffsetCol("buy").fit(rows))
        .hasMessageContaining("cannot be the offset too");
    assertThatThrownBy(() -> classifier().setNumericCols("bias").fit(rows))
        .hasMessageContaining("cannot be a feature too");
  }
}
