package prestoml.monitor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Ranking;
import prestoml.report.Drift;
import prestoml.report.Evaluation;

/**
 * An evaluation and a drift as DataFrames. docs/how-to/evaluation.md and drift.md describe their
 * columns. What is not defined is null.
 */
public final class MonitorTables {
  public static final StructType EVALUATION =
      StructType.fromDDL(
          "segment string, stage string, scores string, `rows` long, weight double, events double, predicted double, observed double, stageLogLoss double, relativeLogLoss double, predictedOverObserved double, predictedOverObservedLow double, predictedOverObservedHigh double, areaUnderROC double, areaUnderPR double, binnedError double, "
              + Ranking.TOP_PERCENTS.stream()
                  .map(own -> "eventsInTop" + own + " double, ")
                  .collect(Collectors.joining())
              + "logLossDifference double, standardError double, verdict string");

  public static final StructType DRIFT =
      StructType.fromDDL(
          "`column` string, drifted boolean, missing double, trainingMissing double, unseen double, trainingUnseen double, outOfRange double, trainingOutOfRange double, distance double, oddsFactor double, note string");

  private MonitorTables() {}

  public static Dataset<Row> of(Evaluation scores, SparkSession spark) {
    List<Row> rows = new ArrayList<>();
    for (Evaluation.Line line : scores.lines()) {
      List<Object> cells =
          new ArrayList<>(
              List.of(
                  line.segment(),
                  line.stage(),
                  line.scores(),
                  line.rows(),
                  line.weight(),
                  line.events(),
                  line.predicted(),
                  line.observed(),
                  line.stageLogLoss(),
                  line.relativeLogLoss(),
                  line.predictedOverObserved(),
                  line.low(),
                  line.high(),
                  line.areaUnderROC(),
                  line.areaUnderPR(),
                  line.binnedError()));
      Arrays.stream(line.lift()).forEach(cells::add);
      cells.addAll(
          Arrays.asList(
              line.difference(),
              line.standardError(),
              line.isRival() ? scores.verdict(line) : null));
      rows.add(row(cells.toArray()));
    }
    return spark.createDataFrame(rows, EVALUATION);
  }

  public static Dataset<Row> of(Drift drift, SparkSession spark) {
    List<Row> rows = new ArrayList<>();
    for (Drift.Line line : drift.columns()) {
      String note =
          Stream.of(line.drifted() ? "It " + line.reason() : null, drift.limit())
              .filter(Objects::nonNull)
              .collect(Collectors.joining(" "));
      // The range is that of the training rows, so none of them lay outside it.
      double trainingOutOfRange = Double.isNaN(line.outOfRange()) ? Double.NaN : 0;
      rows.add(
          row(
              line.column(),
              line.drifted(),
              line.missing(),
              line.trainingMissing(),
              line.unseen(),
              line.trainingUnseen(),
              line.outOfRange(),
              trainingOutOfRange,
              line.distance(),
              line.oddsFactor(),
              note.isEmpty() ? null : note));
    }
    return spark.createDataFrame(rows, DRIFT);
  }

  private static Row row(Object... cells) {
    return RowFactory.create(
        Arrays.stream(cells)
            .map(cell -> cell instanceof Double own && own.isNaN() ? null : cell)
            .toArray());
  }
}
