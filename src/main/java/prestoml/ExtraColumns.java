package prestoml;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.feature.Encoder;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.model.Predictor;
import prestoml.report.RowContributions;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.RawRows;
import prestoml.spark.sql.Schemas;
import prestoml.util.Features;

/**
 * The columns that a {@link FunnelModel} adds only when asked: intervals, and the explanation of
 * each row.
 */
final class ExtraColumns {
  private static final StructType ENDS =
      new StructType().add("low", SQLDataTypes.VectorType()).add("high", SQLDataTypes.VectorType());
  private static final DataType PARTS =
      DataTypes.createArrayType(
          StructType.fromDDL("`column` string, stage string, logOdds double"));

  private ExtraColumns() {}

  private static List<String> ends(FunnelParams params) {
    return params.isDefined(params.intervalLevel())
        ? List.of(params.getReachLowCol(), params.getReachHighCol())
        : List.of("", "");
  }

  private static StructField end(String name, Optional<List<String>> stages) {
    return OutputColumns.vectorField(name, stages.map(names -> names.subList(1, names.size())));
  }

  /** {@code stages} is empty for the estimator, which does not know them yet. */
  static StructType append(StructType schema, FunnelParams params, Optional<List<String>> stages) {
    StructType result = schema;
    for (String name : ends(params)) {
      result = name.isEmpty() ? result : Schemas.append(result, end(name, stages));
    }
    Optional<String> explanation = Stages.column(params, params.explanationCol());
    return explanation.isEmpty()
        ? result
        : Schemas.append(result, DataTypes.createStructField(explanation.get(), PARTS, true));
  }

  /** {@code cells} are those of the encoder's columns. */
  static Dataset<Row> compute(
      Dataset<Row> rows, FunnelParams params, FunnelData data, Encoder encoder, Column cells) {
    Dataset<Row> result =
        params.isDefined(params.intervalLevel())
            ? withIntervals(rows, params, data, encoder, cells)
            : rows;
    return Stages.column(params, params.explanationCol())
        .map(name -> result.withColumn(name, explanation(data, encoder, cells)))
        .orElse(result);
  }

  private static Dataset<Row> withIntervals(
      Dataset<Row> rows, FunnelParams params, FunnelData data, Encoder encoder, Column cells) {
    Intervals intervals = Intervals.of(data.spread().orElseThrow(), params.getIntervalLevel());
    Predictor predictor = new Predictor(data.boundaries());
    UDF1<Row, Row> ends =
        own -> {
          Features row = RawRows.encode(encoder, own);
          double[][] both = intervals.of(row, predictor.logOdds(row));
          return RowFactory.create(new DenseVector(both[0]), new DenseVector(both[1]));
        };
    String temporary = Stages.randomUid("interval");
    Dataset<Row> result = rows.withColumn(temporary, functions.udf(ends, ENDS).apply(cells));
    for (int side = 0; side < ENDS.size(); side++) {
      StructField field = end(ends(params).get(side), Optional.of(data.stages()));
      result =
          field.name().isEmpty()
              ? result
              : result.select(
                  functions.col("*"),
                  functions
                      .col(temporary)
                      .getField(ENDS.fieldNames()[side])
                      .as(field.name(), field.metadata()));
    }
    return result.drop(temporary);
  }

  private static Column explanation(FunnelData data, Encoder encoder, Column cells) {
    RowContributions splitter = RowContributions.of(data);
    List<String> stages = data.stages();
    UDF1<Row, Row[]> explain =
        own -> {
          double[][] parts = splitter.of(RawRows.encode(encoder, own));
          Row[] entries = new Row[parts.length * parts[0].length];
          Arrays.setAll(
              entries,
              at ->
                  RowFactory.create(
                      splitter.names().get(at % parts.length),
                      stages.get(1 + at / parts.length),
                      parts[at % parts.length][at / parts.length]));
          return entries;
        };
    return functions.udf(explain, PARTS).apply(cells);
  }
}
