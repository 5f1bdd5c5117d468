package prestoml.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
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

  /**
   * Four stages, {@code gap} apart in log-odds, over amounts that come in correlated twos, nested
   * categories, and one of many rare levels. Every effect is the same at each stage, but that x0
   * and the device lose so much {@code change} at the last.
   */
  public static Dataset<Row> proportional(long seed, int rows, double change, double gap) {
    Random random = new Random(seed);
    double[] slopes = random.doubles(6, -0.5, 0.5).toArray();
    double[] sites = random.doubles(2000, -0.7, 0.7).toArray();
    List<Row> all = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      List<Object> cells = new ArrayList<>();
      double logOdds = -1.5;
      double x = 0;
      for (int j = 0; j < slopes.length; j++) {
        x = j % 2 == 0 ? random.nextGaussian() : 0.9 * x + 0.44 * random.nextGaussian();
        logOdds += slopes[j] * x;
        cells.add(x);
      }
      int site = (int) Math.pow(sites.length, random.nextDouble());
      int ad = random.nextInt(40);
      int device = random.nextInt(3);
      logOdds += sites[site] + 0.5 * sites[ad] + sites[100 + ad / 8] + 0.3 * device;
      double loss =
          change * (Naive.sigmoid(2 * (double) cells.get(0)) * 2 + (device == 0 ? 1.5 : 0));
      double chance = random.nextDouble();
      double[] truth =
          DoubleStream.of(logOdds, logOdds - gap, logOdds - 1.3 * gap - loss)
              .map(Naive::sigmoid)
              .toArray();
      cells.addAll(
          List.of(
              "s" + site,
              "ad" + ad,
              "c" + ad / 8,
              "d" + device,
              (int) Arrays.stream(truth).filter(own -> chance < own).count(),
              truth));
      all.add(RowFactory.create(cells.toArray()));
    }
    return Sparks.session()
        .createDataFrame(
            Sparks.context().parallelize(all, 2),
            StructType.fromDDL(
                "x0 double, x1 double, x2 double, x3 double, x4 double, x5 double, site string, ad string, campaign string, device string, stage int, truth array<double>"))
        .localCheckpoint();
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
