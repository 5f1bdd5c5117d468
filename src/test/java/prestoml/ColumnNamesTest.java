package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.testing.Data;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** Names resolve as they do in Spark SQL. */
class ColumnNamesTest {
  private static Dataset<Row> vectors() {
    return Data.frame(Data.random(1, 200, 3, 3), 2).select("features", "label");
  }

  private static PrestoClassifier classifier() {
    return new PrestoClassifier().setRegParam(0.01);
  }

  @Test
  void aPrestoModelReadsFieldsOfStructsAndNamesInBackticks() {
    PrestoModel flat = classifier().fit(vectors());
    Dataset<Row> nested =
        vectors().selectExpr("struct(features) as s", "label as `a.b`", "struct(label) as t");
    PrestoModel model = classifier().setFeaturesCol("S.features").setLabelCol("`a.b`").fit(nested);
    assertThat(Funnels.last(model, nested))
        .containsExactly(Funnels.last(flat, vectors()), within(1e-12));
    assertThat(new FunnelEvaluator().setLabelCol("t.label").evaluate(model.transform(nested)))
        .isCloseTo(new FunnelEvaluator().evaluate(flat.transform(vectors())), within(1e-12));
  }

  @Test
  void soDoAFunnelModelAndTheLabeller() {
    Dataset<Row> shop = Funnels.shop(1, 300, 0);
    Dataset<Row> nested =
        shop.selectExpr("struct(price, struct(city) as geo) as item", "struct(click, buy) as did");
    FunnelModel model =
        new FunnelClassifier()
            .setFlagCols("did.click", "did.buy")
            .setFeatureCols("item.price", "item.geo.city")
            .fit(nested);
    FunnelModel flat =
        new FunnelClassifier()
            .setFlagCols("click", "buy")
            .setFeatureCols("price", "city")
            .fit(shop);
    assertThat(Funnels.last(model, nested.drop("did")))
        .containsExactly(Funnels.last(flat, shop), within(1e-9));
    assertThat(
            new FunnelLabeler()
                .setFlagCols("did.click", "did.buy")
                .transform(nested)
                .filter("label = 2")
                .count())
        .isEqualTo(shop.filter("buy = 1").count());
  }

  @Test
  void caseCountsWhenTheSessionSaysSo() {
    Sparks.session().conf().set("spark.sql.caseSensitive", true);
    try {
      Dataset<Row> twins = vectors().selectExpr("*", "'x' as Label", "1 as Probability");
      assertThat(classifier().fit(twins).transform(twins).columns())
          .contains("Probability", "probability");
      assertThatThrownBy(() -> classifier().setLabelCol("LABEL").fit(twins))
          .hasMessageContaining("no column 'LABEL'");
      Dataset<Row> shop =
          Funnels.shop(1, 300, 0)
              .selectExpr("price as x", "city as X", "click", "buy", "age as Prediction");
      FunnelModel model = new FunnelClassifier().setFlagCols("click", "buy").fit(shop);
      assertThat(model.inputColumns()).containsExactlyInAnyOrder("x", "X", "Prediction");
      assertThat(Funnels.last(model, shop)).hasSize(300);
    } finally {
      Sparks.session().conf().unset("spark.sql.caseSensitive");
    }
  }
}
