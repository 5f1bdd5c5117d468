package prestoml.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Reach;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;

/** The names of the columns that {@code transform} adds. An empty name leaves one out. */
public record OutputColumns(
    String rawPrediction,
    String probability,
    String reach,
    String prediction,
    String low,
    String high,
    String explanation) {
  private static final DataType EXPLANATION =
      DataTypes.createArrayType(
          StructType.fromDDL("`column` string, stage string, logOdds double"));

  /** A column, and how it follows from the lines that {@link RowScorer#score} gives. */
  private record Output(StructField field, UDF1<double[][], Object> value) {}

  /** Only the probability of each stage. */
  public static OutputColumns probability(String name) {
    return new OutputColumns("", name, "", "", "", "", "");
  }

  public OutputColumns withExtras(String lowName, String highName, String explanationName) {
    return new OutputColumns(
        rawPrediction, probability, reach, prediction, lowName, highName, explanationName);
  }

  private List<Output> outputs(Optional<List<String>> stages, UDF1<double[][], Object> explain) {
    Optional<List<String>> later = stages.map(names -> names.subList(1, names.size()));
    Metadata nominal =
        stages.map(names -> Schemas.stageMetadata(prediction, names)).orElse(Metadata.empty());
    return Stream.of(
            vector(rawPrediction, stages, lines -> Reach.stageLogOdds(lines[RowScorer.LOG_ODDS])),
            vector(
                probability, stages, lines -> Reach.stageProbabilities(lines[RowScorer.LOG_ODDS])),
            vector(reach, later, lines -> Reach.reachProbabilities(lines[RowScorer.LOG_ODDS])),
            new Output(
                new StructField(prediction, DataTypes.DoubleType, true, nominal),
                lines -> likeliest(lines[RowScorer.LOG_ODDS])),
            vector(low, later, lines -> lines[RowScorer.LOW]),
            vector(high, later, lines -> lines[RowScorer.HIGH]),
            new Output(DataTypes.createStructField(explanation, EXPLANATION, true), explain))
        .filter(output -> !output.field.name().isEmpty())
        .toList();
  }

  private static Output vector(
      String name, Optional<List<String>> entries, UDF1<double[][], double[]> values) {
    Metadata metadata = entries.map(Schemas::vectorMetadata).orElse(Metadata.empty());
    return new Output(
        new StructField(name, SQLDataTypes.VectorType(), true, metadata),
        lines -> new DenseVector(values.call(lines)));
  }

  /**
   * Most rows of a funnel stop at stage 0 with probability over a half, which needs no arithmetic.
   */
  private static double likeliest(double[] logOdds) {
    return logOdds[0] <= 0 ? 0 : new DenseVector(Reach.stageProbabilities(logOdds)).argmax();
  }

  /** {@code stages} is empty for an estimator, which does not know them yet. */
  public StructType appendTo(StructType schema, Optional<List<String>> stages) {
    StructType result = schema;
    for (Output output : outputs(stages, null)) {
      result = Schemas.append(result, output.field);
    }
    return result;
  }

  /** Scores rows of raw cells. */
  public Dataset<Row> addTo(Dataset<?> rows, RowScorer scorer) {
    List<String> stages = scorer.model().stages();
    List<String> names = explanation.isEmpty() ? null : scorer.contributions().names();
    int first = scorer.firstContribution();
    UDF1<double[][], Object> explain =
        lines -> {
          Row[] entries = new Row[names.size() * (stages.size() - 1)];
          for (int at = 0; at < entries.length; at++) {
            int name = at % names.size();
            int boundary = at / names.size();
            entries[at] =
                RowFactory.create(
                    names.get(name), stages.get(1 + boundary), lines[first + name][boundary]);
          }
          return entries;
        };
    return addTo(rows, stages, scorer.cells(rows.schema()), scorer::score, explain);
  }

  /** Scores rows whose {@code input} gives their log-odds. */
  public <T> Dataset<Row> addTo(
      Dataset<?> rows, List<String> stages, Column input, UDF1<T, double[]> logOdds) {
    return addTo(rows, stages, input, (T cell) -> new double[][] {logOdds.call(cell)}, null);
  }

  /** The input is read once; Spark then computes only the columns that a query uses. */
  private <T> Dataset<Row> addTo(
      Dataset<?> rows,
      List<String> stages,
      Column input,
      UDF1<T, double[][]> score,
      UDF1<double[][], Object> explain) {
    String temporary = Stages.randomUid("scores");
    int boundaries = stages.size() - 1;
    UDF1<T, byte[]> packed = cell -> pack(score.call(cell));
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    for (Output output : outputs(Optional.of(stages), explain)) {
      UDF1<double[][], Object> value = output.value;
      UDF1<byte[], Object> fromPacked = bytes -> value.call(unpack(bytes, boundaries));
      columns.add(
          udf(fromPacked, output.field.dataType())
              .apply(col(temporary))
              .as(output.field.name(), output.field.metadata()));
    }
    return rows.withColumn(temporary, udf(packed, DataTypes.BinaryType).apply(input))
        .select(columns.toArray(Column[]::new))
        .drop(temporary);
  }

  /** Bytes pass between functions untouched, where Spark would convert a vector at every step. */
  private static byte[] pack(double[][] lines) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * lines.length * lines[0].length);
    for (double[] line : lines) {
      for (double value : line) {
        bytes.putDouble(value);
      }
    }
    return bytes.array();
  }

  private static double[][] unpack(byte[] packed, int width) {
    ByteBuffer bytes = ByteBuffer.wrap(packed);
    double[][] lines = new double[packed.length / Double.BYTES / width][];
    for (int i = 0; i < lines.length; i++) {
      lines[i] = new double[width];
      for (int k = 0; k < width; k++) {
        lines[i][k] = bytes.getDouble();
      }
    }
    return lines;
  }
}
