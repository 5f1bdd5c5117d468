package prestoml.testing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;

/** Raw tables with a known truth, and the scores of models of them. */
public final class Funnels {
  public static final StructType SCHEMA =
      StructType.fromDDL(
          "id long, price double, age int, city string, member boolean, click int, buy int, truth double");

  private Funnels() {}

  /**
   * Price has a hump, which no line can follow. With {@code together}, members care for age and
   * others do not.
   */
  public static Dataset<Row> shop(long seed, int rows, double together) {
    Random random = new Random(seed);
    List<Row> all = new ArrayList<>();
    for (long id = 0; id < rows; id++) {
      double z = random.nextGaussian();
      int age = 20 + random.nextInt(50);
      int city = (int) (12 * Math.pow(random.nextDouble(), 2));
      boolean member = random.nextBoolean();
      double logOdds =
          -Math.min(3, z * z)
              + (city % 3 - 1) * 0.5
              + together * (member ? 1 : -1) * (age - 45) / 25.0;
      double chance = random.nextDouble();
      double buy = Naive.sigmoid(logOdds - 2);
      all.add(
          RowFactory.create(
              id,
              id % 20 == 0 ? null : Math.exp(3 + z),
              age,
              id % 50 == 0 ? null : "city " + city,
              member,
              chance < Naive.sigmoid(logOdds) ? 1 : 0,
              chance < buy ? 1 : 0,
              buy));
    }
    return Sparks.session().createDataFrame(Sparks.context().parallelize(all, 2), SCHEMA);
  }

  public static FunnelClassifier classifier() {
    return new FunnelClassifier().setFlagCols("click", "buy").setDropCols("id", "truth");
  }

  /** Each row's chance of the last stage. */
  public static double[] last(Transformer model, Dataset<Row> rows) {
    return model.transform(rows).select("reachProbability").collectAsList().stream()
        .map(row -> row.<Vector>getAs(0))
        .mapToDouble(reach -> reach.apply(reach.size() - 1))
        .toArray();
  }

  public static double[] truth(Dataset<Row> rows) {
    return rows.select("truth").collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  /** The squared error against the truth, as a share of the best constant's. */
  public static double unexplained(Transformer model, Dataset<Row> rows) {
    double[] truth = truth(rows);
    return Vectors.sqdist(Vectors.dense(last(model, rows)), Vectors.dense(truth))
        / (truth.length * StatUtils.variance(truth));
  }

  /** A row as a record for a scorer. */
  public static Map<String, Object> record(Row row) {
    Map<String, Object> record = new HashMap<>();
    for (String name : row.schema().fieldNames()) {
      Object cell = row.getAs(name);
      record.put(name, cell instanceof Vector vector ? vector.toArray() : cell);
    }
    return record;
  }
}
