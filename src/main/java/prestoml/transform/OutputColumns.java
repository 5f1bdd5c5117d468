package prestoml.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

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
import prestoml.model.RowWatch;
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
    String explanation,
    Flat flat) {
  /** Which of the {@link FlatColumns} come last. */
  public enum Flat {
    NONE,
    CHANCES,
    WITH_INTERVALS
  }

  private static final DataType EXPLANATION =
      DataTypes.createArrayType(
          StructType.fromDDL("`column` string, stage string, logOdds double"));

  /** A column, and how it follows from a scored row. */
  private record Output(StructField field, UDF1<PackedRow, Object> value) {}

  /** Only the probability of each stage. */
  public static OutputColumns probability(String name) {
    return new OutputColumns("", name, "", "", "", "", "", Flat.NONE);
  }

  public OutputColumns withExtras(
      String lowName, String highName, String explanationName, Flat plain) {
    return new OutputColumns(
        rawPrediction, probability, reach, prediction, lowName, highName, explanationName, plain);
  }

  private List<Output> outputs(Optional<List<String>> stages, RowScorer scorer) {
    Optional<List<String>> later = stages.map(names -> names.subList(1, names.size()));
    Metadata nominal =
        stages.map(names -> Schemas.stageMetadata(prediction, names)).orElse(Metadata.empty());
    return Stream.of(
            vector(rawPrediction, stages, row -> Reach.stageLogOdds(row.logOdds())),
            vector(probability, stages, row -> Reach.stageProbabilities(row.logOdds())),
            vector(reach, later, row -> Reach.reachProbabilities(row.logOdds())),
            new Output(
                new StructField(prediction, DataTypes.DoubleType, true, nominal),
                row -> likeliest(row.logOdds())),
            vector(low, later, row -> scorer.intervals().of(row.features(), row.logOdds())[0]),
            vector(high, later, row -> scorer.intervals().of(row.features(), row.logOdds())[1]),
            new Output(
                DataTypes.createStructField(explanation, EXPLANATION, true),
                row -> explain(scorer, row)))
        .filter(output -> !output.field.name().isEmpty())
        .toList();
  }

  private static Output vector(
      String name, Optional<List<String>> entries, UDF1<PackedRow, double[]> values) {
    Metadata metadata = entries.map(Schemas::vectorMetadata).orElse(Metadata.empty());
    return new Output(
        new StructField(name, SQLDataTypes.VectorType(), true, metadata),
        row -> new DenseVector(values.call(row)));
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
    for (String name : stages.map(this::flatNames).orElse(List.of())) {
      result =
          Schemas.append(result, DataTypes.createStructField(name, DataTypes.DoubleType, true));
    }
    return result;
  }

  private List<String> flatNames(List<String> stages) {
    return flat == Flat.NONE ? List.of() : FlatColumns.names(stages, flat == Flat.WITH_INTERVALS);
  }

  private List<Column> flatColumns(Column packed, List<String> stages, RowScorer scorer) {
    List<String> names = flatNames(stages);
    boolean intervals = flat == Flat.WITH_INTERVALS;
    UDF1<byte[], double[]> values =
        bytes -> {
          PackedRow row = new PackedRow(bytes);
          return FlatColumns.chances(
              row.logOdds(),
              intervals ? scorer.intervals().of(row.features(), row.logOdds()) : null);
        };
    return FlatColumns.named(udf(values, FlatColumns.ARRAY).apply(packed), names);
  }

  private static Row[] explain(RowScorer scorer, PackedRow row) {
    List<String> names = scorer.contributions().names();
    List<String> stages = scorer.model().stages();
    double[][] parts = scorer.contributions().of(row.features());
    List<Row> entries = new ArrayList<>();
    for (int k = 0; k < stages.size() - 1; k++) {
      for (int i = 0; i < parts.length; i++) {
        entries.add(RowFactory.create(names.get(i), stages.get(k + 1), parts[i][k]));
      }
    }
    return entries.toArray(Row[]::new);
  }

  /** Scores rows of raw cells. */
  public Dataset<Row> addTo(Dataset<?> rows, RowScorer scorer) {
    RowWatch watch = scorer.model().watch();
    UDF1<Row, byte[]> pack = cells -> scorer.pack(cells, watch);
    return addTo(rows, scorer.model().stages(), scorer.cells(rows.schema()), pack, scorer);
  }

  /** Scores rows whose {@code input} gives their log-odds. */
  public <T> Dataset<Row> addTo(
      Dataset<?> rows, List<String> stages, Column input, UDF1<T, double[]> logOdds) {
    return addTo(rows, stages, input, (T cell) -> PackedRow.pack(logOdds.call(cell), null), null);
  }

  /** A row is encoded once; Spark then computes only the columns that a query uses. */
  private <T> Dataset<Row> addTo(
      Dataset<?> rows,
      List<String> stages,
      Column input,
      UDF1<T, byte[]> packed,
      RowScorer scorer) {
    String temporary = Stages.randomUid("scores");

    List<Column> columns = new ArrayList<>(List.of(col("*")));
    for (Output output : outputs(Optional.of(stages), scorer)) {
      UDF1<PackedRow, Object> value = output.value;
      UDF1<byte[], Object> fromPacked = bytes -> value.call(new PackedRow(bytes));
      columns.add(
          udf(fromPacked, output.field.dataType())
              .apply(col(temporary))
              .as(output.field.name(), output.field.metadata()));
    }
    columns.addAll(flatColumns(col(temporary), stages, scorer));
    return rows.withColumn(temporary, udf(packed, DataTypes.BinaryType).apply(input))
        .select(columns.toArray(Column[]::new))
        .drop(temporary);
  }
}
