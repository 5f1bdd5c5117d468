package prestoml.experiments;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.data.Table;
import prestoml.files.Source;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;

/**
 * The last stage's scores on the rows after some time, from a model of those before it.
 *
 * @param gain the percent of the log loss saved against always predicting the training rate
 * @param ratio the predicted events over the observed
 */
public record LaterRows(double gain, double ratio) {
  /** Trains at the defaults on the rows up to this quantile of the column {@code time}. */
  public static LaterRows of(String file, double quantile) throws IOException {
    Table table =
        Source.resolve(file, new Configuration())
            .open(Sparks.session(), List.of("stage", "time"), Usual.DETECT);
    List<String> times =
        table.data().select("time").sort("time").as(Encoders.STRING()).collectAsList();
    Column early = functions.col("time").leq(times.get((int) (quantile * (times.size() - 1))));
    FunnelClassifier classifier = new FunnelClassifier().setStageCol("stage");
    if (List.of(table.data().columns()).contains("group")) {
      classifier.setGroupCol("group");
    }
    FunnelModel model =
        classifier.fitTable(table.part(table.data().filter(early)), 0, summary -> {});

    double[] weights = model.summary().stageWeights();
    double rate = weights[weights.length - 1] / Arrays.stream(weights).sum();
    String last = model.stageNames()[weights.length - 1];
    double loss = 0;
    double constant = 0;
    double predicted = 0;
    double observed = 0;
    for (Row row :
        model
            .transform(table.data().filter(functions.not(early)))
            .select("stage", "reachProbability")
            .collectAsList()) {
      double chance = row.<Vector>getAs(1).apply(weights.length - 2);
      boolean reached = row.get(0).toString().equals(last);
      loss -= Math.log(reached ? chance : 1 - chance);
      constant -= Math.log(reached ? rate : 1 - rate);
      predicted += chance;
      observed += reached ? 1 : 0;
    }
    return new LaterRows(100 * (1 - loss / constant), predicted / observed);
  }
}
