package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.distributed.RowChecks;
import prestoml.distributed.Schemas;
import prestoml.likelihood.BadInputException;
import prestoml.scoring.Predictor;
import prestoml.scoring.Reach;
import prestoml.storage.Stages;

/** The columns that a model adds. */
final class OutputColumns {
  private OutputColumns() {}

  /** A column, and how it follows from a row's repaired log-odds. */
  private record Output(StructField field, UDF1<double[], Object> value) {}

  /** {@code stages} is empty for the estimator, which does not know them yet. */
  private static List<Output> outputs(PrestoParams params, Optional<List<String>> stages) {
    Metadata nominal =
        stages
            .map(names -> Labelling.metadata(params.getPredictionCol(), names))
            .orElse(Metadata.empty());
    return Stream.of(
            new Output(
                vectorField(params.getRawPredictionCol(), stages),
                logOdds -> new DenseVector(Reach.stageLogOdds(logOdds))),
            new Output(
                vectorField(params.getProbabilityCol(), stages),
                logOdds -> new DenseVector(Reach.stageProbabilities(logOdds))),
            new Output(
                vectorField(
                    params.getReachProbabilityCol(),
                    stages.map(names -> names.subList(1, names.size()))),
                logOdds -> new DenseVector(Reach.reachProbabilities(logOdds))),
            new Output(
                new StructField(params.getPredictionCol(), DataTypes.DoubleType, true, nominal),
                logOdds -> (double) new DenseVector(Reach.stageProbabilities(logOdds)).argmax()))
        .filter(output -> !output.field.name().isEmpty())
        .toList();
  }

  private static StructField vectorField(String name, Optional<List<String>> entries) {
    Metadata metadata = entries.map(Schemas::vectorMetadata).orElse(Metadata.empty());
    return new StructField(name, SQLDataTypes.VectorType(), true, metadata);
  }

  static StructType append(StructType schema, PrestoParams params, Optional<List<String>> stages) {
    StructType result = schema;
    for (Output output : outputs(params, stages)) {
      result = Schemas.append(result, output.field);
    }
    return result;
  }

  /**
   * The features are read once, into log-odds; Spark then computes only the columns that a query
   * uses.
   */
  static Dataset<Row> compute(
      Dataset<?> dataset, PrestoParams params, Predictor predictor, List<String> stages) {
    String features = params.getFeaturesCol();
    String temporary = Stages.randomUid("logOdds");
    UDF1<Vector, byte[]> score =
        vector -> {
          try {
            return pack(Linear.logOdds(predictor, RowChecks.vector(vector, features)));
          } catch (BadInputException e) {
            throw e;
          } catch (IllegalArgumentException e) {
            throw new BadInputException(
                "Column '" + features + "' cannot be scored: " + e.getMessage() + ".");
          }
        };
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    for (Output output : outputs(params, Optional.of(stages))) {
      UDF1<double[], Object> value = output.value;
      UDF1<byte[], Object> fromPacked = packed -> value.call(unpack(packed));
      columns.add(
          udf(fromPacked, output.field.dataType())
              .apply(col(temporary))
              .as(output.field.name(), output.field.metadata()));
    }
    return dataset
        .withColumn(temporary, udf(score, DataTypes.BinaryType).apply(Schemas.column(features)))
        .select(columns.toArray(Column[]::new))
        .drop(temporary);
  }

  /** Bytes pass between functions untouched, where Spark would convert a vector at every step. */
  private static byte[] pack(double[] logOdds) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * logOdds.length);
    for (double value : logOdds) {
      bytes.putDouble(value);
    }
    return bytes.array();
  }

  private static double[] unpack(byte[] packed) {
    ByteBuffer bytes = ByteBuffer.wrap(packed);
    double[] logOdds = new double[packed.length / Double.BYTES];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = bytes.getDouble();
    }
    return logOdds;
  }
}
