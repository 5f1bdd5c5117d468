package prestoml.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Reach;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/**
 * Simulated funnels, generated on the executors. The same seed gives the same rows on any cluster.
 */
public final class Simulations {
  private static final int PAPER_FEATURES = 10;
  private static final int MOST_INTERCEPTS = 30;
  private static final long MOST_PAPER_ROWS_ON_DRIVER = 100_000;

  private Simulations() {}

  /**
   * An advertising log, one impression a row. Its {@code stage} is saw, clicked, carted or bought.
   * The features are {@code device}, {@code channel}, {@code category}, {@code position}, {@code
   * price}, {@code discount}, {@code returning} and {@code relevance}; {@code impression_id},
   * {@code user_id} and {@code time} identify the row.
   */
  public static Dataset<Row> clickLog(SparkSession spark, long rows, long seed) {
    return indices(spark, rows)
        .map(
            (MapFunction<Long, Row>) index -> ClickLog.row(index, rows, seed),
            Encoders.row(ClickLog.SCHEMA));
  }

  /**
   * The impressions of {@link #clickLog} with the same arguments, as 21 days of events. Each has
   * {@code impression_id}, {@code user_id}, {@code time} and {@code event}; a {@code saw} event has
   * the features too, and a {@code bought} one has {@code revenue}. A click and a cart come within
   * an hour and a purchase within 7 days, so the last third of the journeys may yet buy.
   */
  public static Dataset<Row> eventLog(SparkSession spark, long journeys, long seed) {
    return indices(spark, journeys)
        .flatMap(
            (FlatMapFunction<Long, Row>) index -> ClickEvents.of(index, journeys, seed),
            Encoders.row(ClickEvents.SCHEMA));
  }

  /**
   * The paper's simulation with sparse differences: columns {@code features} (10, uniform on [-1,
   * 1]), {@code label} and {@code trueProbability}.
   *
   * @param density the chance that a weight, or a difference, is nonzero
   * @param intercepts in the paper's signs, so rising; for example 0, 3, 5
   */
  public static Dataset<Row> sparseDifferences(
      SparkSession spark, long rows, double density, double[] intercepts, long seed) {
    if (!(density >= 0 && density <= 1)) {
      throw new BadInputException("The density must be from 0 to 1, not " + density + ".");
    }
    return paper(spark, rows, PaperDesign.Weights.sparse(density), intercepts, seed);
  }

  /** The paper's simulation in which every weight and difference is uniform on [-0.5, 0.5]. */
  public static Dataset<Row> denseDifferences(
      SparkSession spark, long rows, double[] intercepts, long seed) {
    return paper(spark, rows, PaperDesign.Weights.dense(), intercepts, seed);
  }

  private static Dataset<Row> paper(
      SparkSession spark, long rows, PaperDesign.Weights weights, double[] intercepts, long seed) {
    boolean rising =
        IntStream.range(1, intercepts.length).allMatch(k -> intercepts[k] > intercepts[k - 1]);
    if (intercepts.length == 0
        || intercepts.length > MOST_INTERCEPTS
        || !rising
        || !Arrays.stream(intercepts).allMatch(Double::isFinite)) {
      throw new BadInputException(
          "Give 1 to %s rising intercepts, not %s.", MOST_INTERCEPTS, Arrays.toString(intercepts));
    }
    Dataset<Long> indices = indices(spark, rows);
    PaperDesign design =
        rows <= MOST_PAPER_ROWS_ON_DRIVER
            ? PaperDesign.draw(weights, intercepts, PAPER_FEATURES, seed, rows)
            : PaperDesign.draw(
                weights, intercepts, PAPER_FEATURES, seed, tried -> marks(tried, indices));
    List<String> names = IntStream.rangeClosed(1, PAPER_FEATURES).mapToObj(j -> "x" + j).toList();
    StructType schema =
        new StructType()
            .add("features", SQLDataTypes.VectorType(), true, Schemas.vectorMetadata(names))
            .add("label", DataTypes.DoubleType)
            .add("trueProbability", SQLDataTypes.VectorType());
    return spark.createDataFrame(
        indices
            .javaRDD()
            .map(
                index -> {
                  PaperDesign.Sample sample = design.sample(index);
                  return RowFactory.create(
                      new DenseVector(sample.features()),
                      (double) sample.stage(),
                      new DenseVector(Reach.stageProbabilities(sample.logOdds())));
                }),
        schema);
  }

  private static long marks(PaperDesign tried, Dataset<Long> indices) {
    return indices
        .javaRDD()
        .mapPartitions(part -> List.of(tried.marks(part)).iterator())
        .reduce((a, b) -> a | b);
  }

  private static Dataset<Long> indices(SparkSession spark, long rows) {
    if (rows < 1) {
      throw new BadInputException("The number of rows must be at least 1, not " + rows + ".");
    }
    return spark.range(rows);
  }
}
