package prestoml.metrics;

import static org.apache.spark.sql.functions.lit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Ranking;
import prestoml.model.Reach;
import prestoml.parse.Cells;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.RowChecks;
import prestoml.util.BadInputException;
import prestoml.util.Matrices;

/**
 * Exact, weighted metrics of a scored DataFrame. Each runs jobs, so cache the DataFrame for
 * several.
 */
public final class Scores {
  public static final List<String> NAMES =
      List.of(
          "logLoss",
          "brier",
          "stageLogLoss",
          "relativeLogLoss",
          "predictedOverObserved",
          "areaUnderROC",
          "areaUnderPR",
          "binnedError");

  /** Stands for the last stage, whatever its number. */
  public static final int LAST_STAGE = -1;

  /** One for each of the {@link Means}. */
  private static final int SUMS = 6;

  private final SparkSession spark;
  private final JavaRDD<Scored> rows;

  /** Means over all rows. The last three are of the event "reached the stage". */
  public record Means(
      double weight,
      double logLoss,
      double brier,
      double stageLogLoss,
      double predicted,
      double observed) {
    /** The stage's log loss over that of always predicting its observed rate. */
    public double relativeLogLoss() {
      return stageLogLoss / Reach.entropy(observed);
    }

    public double predictedOverObserved() {
      return predicted / observed;
    }
  }

  private record Scored(double[] probabilities, int label, double weight) {
    int resolve(int stage) {
      if (stage >= probabilities.length) {
        throw new BadInputException(
            "stage is " + stage + ", but the last stage is " + (probabilities.length - 1) + ".");
      }
      return stage == LAST_STAGE ? probabilities.length - 1 : stage;
    }

    /** Summed, never subtracted from 1, so that a tiny probability keeps its digits. */
    double between(int from, int to) {
      double sum = 0;
      for (int k = from; k < to; k++) {
        sum += probabilities[k];
      }
      return sum;
    }
  }

  public Scores(
      Dataset<?> scored, String probabilityCol, String labelCol, Optional<String> weightCol) {
    String weightName = weightCol.orElse("");
    spark = scored.sparkSession();
    StructType schema = scored.schema();
    Column label = Names.column(schema, labelCol).cast(DataTypes.DoubleType);
    Column weight = weightCol.map(name -> Names.column(schema, name)).orElse(lit(1));
    rows =
        scored
            .select(Names.column(schema, probabilityCol), label, weight.cast(DataTypes.DoubleType))
            .javaRDD()
            .map(row -> read(row, probabilityCol, labelCol, weightName))
            .filter(row -> row.weight > 0);
  }

  private static Scored read(Row row, String probabilityCol, String labelCol, String weightCol) {
    double[] probabilities = probabilities(row.get(0), probabilityCol);
    int label = RowChecks.index(row.get(1), probabilities.length, labelCol, "a label");
    return new Scored(probabilities, label, RowChecks.weight(row.get(2), weightCol));
  }

  private static double[] probabilities(Object cell, String column) {
    double[] values = RowChecks.vector(cell, column).toArray();
    double sum = 0;
    for (double value : values) {
      sum += value >= 0 ? value : Double.NaN;
    }
    if (values.length < 2 || !(Math.abs(sum - 1) < 1e-6)) {
      throw new BadInputException(
          "Column '%s' holds %s, which is not a probability for each stage.",
          column, Cells.quote(cell));
    }
    return values;
  }

  /** One of {@link #NAMES}. */
  public double metric(String name, int stage) {
    return switch (name) {
      case "logLoss" -> means(stage).logLoss();
      case "brier" -> means(stage).brier();
      case "stageLogLoss" -> means(stage).stageLogLoss();
      case "relativeLogLoss" -> means(stage).relativeLogLoss();
      case "predictedOverObserved" -> means(stage).predictedOverObserved();
      case "areaUnderROC" -> ranking(stage).areaUnderRoc();
      case "areaUnderPR" -> ranking(stage).areaUnderPr();
      case "binnedError" -> ranking(stage).binnedError();
      default -> throw new IllegalArgumentException("Unknown metric " + name);
    };
  }

  public Means means(int stage) {
    return means(new int[] {stage}).get(0);
  }

  /** The means of reaching stage 1, stage 2 and so on to the last, in one job. */
  public List<Means> meansAfterFirst(int stages) {
    return means(IntStream.range(1, stages).toArray());
  }

  private List<Means> means(int[] stages) {
    // One flat array, which Kryo takes without registration.
    double[] sums =
        Failures.unwrapped(
            () ->
                rows.treeAggregate(
                    new double[stages.length * SUMS],
                    (into, row) -> {
                      for (int i = 0; i < stages.length; i++) {
                        add(into, i * SUMS, row, row.resolve(stages[i]));
                      }
                      return into;
                    },
                    Matrices::addTo));
    return IntStream.range(0, stages.length)
        .mapToObj(i -> divide(Arrays.copyOfRange(sums, i * SUMS, (i + 1) * SUMS)))
        .toList();
  }

  private static Means divide(double[] sums) {
    requireRows(sums[0]);
    double[] means = Arrays.stream(sums).map(sum -> sum / sums[0]).toArray();
    return new Means(sums[0], means[1], means[2], means[3], means[4], means[5]);
  }

  private static void add(double[] sums, int at, Scored row, int stage) {
    boolean reached = row.label >= stage;
    double reach = row.between(stage, row.probabilities.length);
    sums[at] += row.weight;
    sums[at + 1] -= row.weight * log(row.probabilities[row.label]);
    sums[at + 2] += row.weight * Reach.brier(row.probabilities, row.label);
    sums[at + 3] -= row.weight * log(reached ? reach : row.between(0, stage));
    sums[at + 4] += row.weight * reach;
    sums[at + 5] += reached ? row.weight : 0;
  }

  /** The logarithm, kept finite at 0. */
  public static double log(double probability) {
    return Math.max(Reach.LOG_OF_ZERO, Math.log(probability));
  }

  public Ranking ranking(int stage) {
    JavaRDD<Row> events =
        rows.map(
            row -> {
              int from = row.resolve(stage);
              return RowFactory.create(
                  0L,
                  row.between(from, row.probabilities.length),
                  row.label >= from ? row.weight : 0.0,
                  row.label >= from ? 0.0 : row.weight);
            });
    Map<Long, Ranking> one = Rankings.of(spark.createDataFrame(events, Rankings.EVENTS));
    requireRows(one.size());
    return one.get(0L);
  }

  public static void requireRows(double weight) {
    if (weight == 0) {
      throw new BadInputException(
          "There are no rows to evaluate: the input is empty, or every weight is 0.");
    }
  }
}
