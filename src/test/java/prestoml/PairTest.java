package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** A strong pair of an amount and a category, beside the amount's own effect. */
class PairTest {
  private static final FunnelModel MODEL = new FunnelClassifier().setStageCol("stage").fit(rows(1));

  /**
   * The log-odds fall by 0.4 for each unit of x, and by 0.9 more, as much, or 0.9 less by device.
   */
  private static Dataset<Row> rows(int seed) {
    return Sparks.session()
        .range(0, 12_000, 1, 2)
        .select(
            functions.randn(seed).as("x"),
            functions.rand(seed + 100).as("u"),
            functions.expr("id % 3 - 1 as d"))
        .selectExpr(
            "x",
            "concat('device ', d) as device",
            "int(ln(u / (1 - u)) < -2.5 + (0.9 * d - 0.4) * x) as stage");
  }

  @Test
  void thePairLeavesTheAmountItsOwnEffect() {
    assertThat(MODEL.summary().toString()).contains("1 pair");
    SimpleRegression line = new SimpleRegression();
    MODEL
        .effects()
        .filter("column = 'x'")
        .collectAsList()
        .forEach(
            point -> line.addData(point.<Double>getAs("value"), point.<Double>getAs("logOdds")));
    assertThat(line.getSlope()).isCloseTo(-0.4, within(0.1));
  }

  @Test
  void copiesInOneGroupGiveThePairOfTheOriginal() {
    Dataset<Row> copies =
        rows(1)
            .selectExpr("*", "monotonically_increasing_id() as visitor")
            .localCheckpoint()
            .selectExpr("*", "explode(sequence(1, 4)) as copy")
            .drop("copy");

    FunnelModel grouped =
        new FunnelClassifier().setStageCol("stage").setGroupCol("visitor").fit(copies);

    Dataset<Row> fresh = rows(2).limit(500);
    assertThat(grouped.summary().toString()).contains("1 pair");
    assertThat(Funnels.last(grouped, fresh))
        .containsExactly(Funnels.last(MODEL, fresh), within(0.01));
  }

  @Test
  void theFactorOfAPairedColumnIsWhatItDoesToThePredictedRate() {
    Dataset<Row> fresh = rows(2);
    for (int shift : new int[] {1, 8}) {
      Dataset<Row> broken = fresh.withColumn("x", functions.expr("x + " + shift));
      assertThat(
              MODEL.drift(broken).first().<Double>getAs("oddsFactor") * odds(fresh) / odds(broken))
          .isCloseTo(1, within(0.04));
    }
  }

  private static double odds(Dataset<Row> rows) {
    double rate = Arrays.stream(Funnels.last(MODEL, rows)).average().orElseThrow();
    return rate / (1 - rate);
  }
}
