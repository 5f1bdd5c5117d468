package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Reach;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;

/** The columns that a model adds. */
final class OutputColumns {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

  private OutputColumns() {}

  /** A column, and how it follows from a row's repaired log-odds. */
  private record Output(StructField field, UDF1<double[], Object> value) {}

  /** {@code stages} is empty for the estimator, which does not know them yet. */
  private static List<Output> outputs(OutputParams params, Optional<List<String>> stages) {
    Metadata nominal =
        stages
            .map(names -> Schemas.stageMetadata(params.getPredictionCol(), names))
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
                OutputColumns::likeliest))
        .filter(output -> !output.field.name().isEmpty())
        .toList();
  }

  /**
   * Most rows of a funnel stop at stage 0 with probability over a half, which needs no arithmetic.
   */
  private static double likeliest(double[] logOdds) {
    return logOdds[0] <= 0 ? 0 : new DenseVector(Reach.stageProbabilities(logOdds)).argmax();
  }

  static StructField vectorField(String name, Optional<List<String>> entries) {
    Metadata metadata = entries.map(Schemas::vectorMetadata).orElse(Metadata.empty());
    return new StructField(name, SQLDataTypes.VectorType(), true, metadata);
  }

  static StructType append(StructType schema, OutputParams params, Optional<List<String>> stages) {
    StructType result = schema;
    for (Output output : outputs(params, stages)) {
      result = Schemas.append(result, output.field);
    }
    return result;
  }

  /**
   * The input is read once, into log-odds; Spark then computes only the columns that a query uses.
   */
  static <T> Dataset<Row> compute(
      Dataset<?> dataset,
      OutputParams params,
      List<String> stages,
      Column input,
      UDF1<T, double[]> logOdds) {
    String temporary = Stages.randomUid("logOdds");
    UDF1<T, byte[]> score = cell -> pack(logOdds.call(cell));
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
        .withColumn(temporary, udf(score, DataTypes.BinaryType).apply(input))
        .select(columns.toArray(Column[]::new))
        .drop(temporary);
  }

  /** Bytes pass between functions untouched, where Spark would convert a vector at every step. */
  private static byte[] pack(double[] logOdds) {
    byte[] packed = new byte[Double.BYTES * logOdds.length];
    for (int k = 0; k < logOdds.length; k++) {
      DOUBLES.set(packed, Double.BYTES * k, logOdds[k]);
    }
    return packed;
  }

  private static double[] unpack(byte[] packed) {
    double[] logOdds = new double[packed.length / Double.BYTES];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = (double) DOUBLES.get(packed, Double.BYTES * k);
    }
    return logOdds;
  }
}
