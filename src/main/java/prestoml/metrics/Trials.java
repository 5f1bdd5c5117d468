package prestoml.metrics;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Ranking;
import prestoml.model.Reach;
import prestoml.spark.sql.Failures;
import prestoml.util.ModelLimits;

/**
 * Rows that each tried to reach a stage, under several sets of scores. All slices of them are
 * measured in the same passes.
 */
public final class Trials {
  /** The slice that every trial is in. */
  public static final int WHOLE = 0;

  /** In place of a slice. */
  public static final int NO_SLICE = -1;

  private static final StructType SCHEMA =
      StructType.fromDDL(
          "cell long, segment int, period int, cluster long, prediction double, positive double, negative double, unit double, loss double, difference double, ruledOut long, logLoss double, brier double");

  private static final List<String> SUMMED =
      List.of(
          "rows",
          "weight",
          "positive",
          "predicted",
          "difference",
          "loss",
          "weightSquares",
          "eventSquares",
          "ruledOut",
          "logLoss",
          "brier");

  private final Dataset<Row> trials;

  /** What is measured apart. {@code scores} is 0 for the model's, and then counts its rivals. */
  public record Cell(int slice, int boundary, int scores) {
    private long code() {
      return ((long) slice << Integer.SIZE) + (long) scores * ModelLimits.MAX_STAGES + boundary;
    }

    private static Cell of(long code) {
      return new Cell(
          (int) (code >> Integer.SIZE),
          (int) code % ModelLimits.MAX_STAGES,
          (int) code / ModelLimits.MAX_STAGES);
    }
  }

  /**
   * One row of a table, with the weight that stopped at each stage.
   *
   * @param segment with {@code period}, its slices
   * @param cluster shared by rows that are not independent
   * @param unit the weight of each of its events
   * @param closed at how many boundaries it counts
   * @param logOdds the model's
   * @param rivals each one's chance of the last stage
   */
  public record Scored(
      int segment,
      int period,
      long cluster,
      double unit,
      double[] stopped,
      int closed,
      double[] logOdds,
      double[] rivals) {
    Iterator<Row> trials() {
      List<Row> trials = new ArrayList<>();
      for (int k = 0; k < closed; k++) {
        double positive = Arrays.stream(stopped, k + 1, stopped.length).sum();
        double negative = Arrays.stream(stopped, 0, k + 1).sum();
        double own =
            loss(positive, Reach.sigmoid(logOdds[k]), negative, Reach.sigmoid(-logOdds[k]));
        boolean last = k == logOdds.length - 1;
        for (int scores = 0; scores <= (last ? rivals.length : 0); scores++) {
          double chance = scores == 0 ? Reach.sigmoid(logOdds[k]) : rivals[scores - 1];
          double loss = scores == 0 ? own : loss(positive, chance, negative, 1 - chance);
          long ruledOut = (chance == 0 && positive > 0) || (chance == 1 && negative > 0) ? 1 : 0;
          double[] overAll = last && scores == 0 ? overAllStages() : new double[2];
          trials.add(
              RowFactory.create(
                  new Cell(WHOLE, k, scores).code(),
                  segment,
                  period,
                  cluster,
                  chance,
                  positive,
                  negative,
                  unit,
                  loss,
                  own - loss,
                  ruledOut,
                  overAll[0],
                  overAll[1]));
        }
      }
      return trials.iterator();
    }

    private static double loss(double positive, double reaches, double negative, double stops) {
      return -positive * Scores.log(reaches) - negative * Scores.log(stops);
    }

    /** The log loss and the Brier score. */
    private double[] overAllStages() {
      double[] probabilities = Reach.stageProbabilities(logOdds);
      double[] sums = new double[2];
      for (int stage = 0; stage < stopped.length; stage++) {
        sums[0] -= stopped[stage] * Scores.log(probabilities[stage]);
        sums[1] += stopped[stage] * Reach.brier(probabilities, stage);
      }
      return sums;
    }
  }

  /** A row without weight must be closed at no boundary. */
  public Trials(SparkSession spark, JavaRDD<Scored> rows) {
    trials = spark.createDataFrame(rows.flatMap(Scored::trials), SCHEMA);
  }

  /** Each trial once for the whole, and once for each slice that these columns put it in. */
  private Dataset<Row> sliced(String slices) {
    return trials
        .withColumn(
            "slice", functions.explode(functions.expr("array(" + WHOLE + ", " + slices + ")")))
        .filter(col("slice").notEqual(NO_SLICE))
        .withColumn("cell", col("cell").plus(col("slice").multiply(1L << Integer.SIZE)));
  }

  /**
   * Of each cell that has trials. Unless they are {@code clustered}, each is a cluster of its own.
   */
  public Map<Cell, StageTotals> totals(boolean clustered) {
    Column weight = col("positive").plus(col("negative"));
    Dataset<Row> clusters =
        sliced("segment, period")
            .withColumns(
                Map.of(
                    "rows",
                    lit(1L),
                    "weight",
                    weight,
                    "predicted",
                    weight.multiply(col("prediction")),
                    "weightSquares",
                    weight.multiply(col("unit")),
                    "eventSquares",
                    col("positive").multiply(col("unit"))));
    if (clustered) {
      clusters =
          clusters
              .groupBy("cell", "cluster")
              .agg(
                  sum(SUMMED.get(0)).as(SUMMED.get(0)),
                  SUMMED.stream().skip(1).map(name -> sum(name).as(name)).toArray(Column[]::new));
    }
    Dataset<Row> cells =
        clusters
            .groupBy("cell")
            .agg(
                sum("rows"),
                sum("loss"),
                sum("weightSquares"),
                sum("eventSquares"),
                RatioSums.of("positive", "predicted"),
                RatioSums.of("difference", "weight"),
                sum("ruledOut"),
                sum("logLoss"),
                sum("brier"));
    return Failures.unwrapped(cells::collectAsList).stream()
        .collect(Collectors.toMap(row -> Cell.of(row.getLong(0)), Trials::read));
  }

  private static StageTotals read(Row row) {
    return new StageTotals(
        row.getLong(1),
        row.getDouble(2),
        row.getDouble(3),
        row.getDouble(4),
        RatioSums.read(row.getStruct(5)),
        RatioSums.read(row.getStruct(6)),
        row.getLong(7),
        row.getDouble(8),
        row.getDouble(9));
  }

  /** Of the whole and of the segments, but not of the periods. */
  public Map<Cell, Ranking> rankings() {
    return Rankings.of(sliced("segment")).entrySet().stream()
        .collect(Collectors.toMap(own -> Cell.of(own.getKey()), Map.Entry::getValue));
  }
}
