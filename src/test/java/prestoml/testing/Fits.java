package prestoml.testing;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.FunnelClassifier;
import prestoml.FunnelLabeler;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;

/** The ways to fit a table of x, z, click and buy, each to numbers that tell two models apart. */
public enum Fits {
  TUNED,
  SAMPLED,
  FUNNEL;

  public double[] of(Dataset<Row> table) {
    if (this == FUNNEL) {
      return Funnels.last(
          new FunnelClassifier().setFlagCols("click", "buy").setFeatureCols("x", "z").fit(table),
          table.sparkSession().range(0, 40, 1, 1).selectExpr("id / 39 as x", "id % 5 as z"));
    }
    Dataset<Row> rows =
        new FunnelLabeler()
            .setFlagCols("click", "buy")
            .setStageZeroFraction(this == SAMPLED ? 0.5 : 1)
            .transform(table);
    PrestoModel model =
        new PrestoClassifier()
            .setWeightCol("weight")
            .setNumRegParams(4)
            .setRegParamMinRatio(0.05)
            .setTol(1e-8)
            .fit(
                new VectorAssembler()
                    .setInputCols(new String[] {"x", "z"})
                    .setOutputCol("features")
                    .transform(rows));
    return DoubleStream.concat(
            Arrays.stream(Data.parameters(model)), Arrays.stream(model.summary().tuningScores()))
        .toArray();
  }
}
