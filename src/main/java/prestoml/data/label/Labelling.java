package prestoml.data.label;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.blocks.BoundaryRange;
import prestoml.parse.Cells;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Sampling;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/** Adds the label and the weight to a table, as {@code FunnelLabeler} does. */
public record Labelling(
    OutcomeColumns outcome,
    double stageZeroFraction,
    long seed,
    String labelCol,
    String weightCol) {

  public StructType schema(StructType input) {
    if (!outcome.isIn(input)) {
      return input;
    }
    outcome.weight().ifPresent(name -> Schemas.field(input, name));
    StructField label = new StructField(labelCol, DataTypes.DoubleType, true, labelMetadata(input));
    return Schemas.append(
        Schemas.append(input, label),
        new StructField(weightCol, DataTypes.DoubleType, true, weightMetadata()));
  }

  private Metadata labelMetadata(StructType input) {
    Metadata stages = Schemas.stageMetadata(labelCol, outcome.cells().stages());
    return Schemas.field(input, outcome.columns().get(0)).metadata().contains(Marks.OPEN)
        ? Marks.marked(stages, Marks.OPEN)
        : stages;
  }

  private Metadata weightMetadata() {
    return stageZeroFraction < 1 || outcome.weight().isPresent()
        ? new MetadataBuilder().putBoolean(Marks.WEIGHT, true).build()
        : Metadata.empty();
  }

  public Dataset<Row> apply(Dataset<?> dataset) {
    if (!outcome.isIn(dataset.schema())) {
      return dataset.toDF();
    }
    requireOrder(dataset);
    Metadata stages = schema(dataset.schema()).apply(labelCol).metadata();
    String temporary = Stages.randomUid("stop");
    Column stage = col(temporary).getField("stage");
    Column weight = col(temporary).getField("events").multiply(inputWeight(dataset.schema()));
    Dataset<Row> stops = dataset.withColumn(temporary, functions.explode(stops(dataset.schema())));

    if (stageZeroFraction < 1) {
      Column common = stage.eqNullSafe(0);
      stops = Sampling.keep(stops, common, stageZeroFraction, seed);
      weight = when(common, weight.divide(stageZeroFraction)).otherwise(weight);
    }
    return stops
        .select(col("*"), stage.as(labelCol, stages), weight.as(weightCol, weightMetadata()))
        .drop(temporary);
  }

  /**
   * An array of (stage, events): where the row's events stopped. An unknown or open outcome has a
   * null stage.
   */
  private Column stops(StructType schema) {
    FunnelCells reader = outcome.cells();
    boolean refuses = outcome.strict();
    UDF1<Row, Row[]> stops =
        row -> {
          Optional<double[]> events = reader.stopped(row, refuses);
          if (events.isEmpty() || reader.closed(row) != BoundaryRange.ALL_CLOSED) {
            return new Row[] {RowFactory.create(null, 1.0)};
          }
          Row[] own =
              IntStream.range(0, events.get().length)
                  .filter(k -> events.get()[k] > 0)
                  .mapToObj(k -> RowFactory.create((double) k, events.get()[k]))
                  .toArray(Row[]::new);
          return own.length > 0 ? own : new Row[] {RowFactory.create(0.0, 0.0)};
        };
    StructType stop = StructType.fromDDL("stage double, events double");
    return udf(stops, DataTypes.createArrayType(stop)).apply(outcomeCells(schema));
  }

  private Column inputWeight(StructType schema) {
    String name = outcome.weight().orElse(null);
    UDF1<Object, Double> read = cell -> FunnelCells.amount(cell, name, "a weight");
    return name == null
        ? lit(1.0)
        : udf(read, DataTypes.DoubleType).apply(Names.column(schema, name));
  }

  private Column outcomeCells(StructType schema) {
    return functions.struct(
        outcome.columns().stream().map(name -> Names.column(schema, name)).toArray(Column[]::new));
  }

  public long countUnnested(Dataset<?> dataset) {

    FunnelCells reader = outcome.cells();
    UDF1<Row, Boolean> unnested = reader::isUnnested;
    return Failures.unwrapped(
        () ->
            dataset
                .filter(udf(unnested, DataTypes.BooleanType).apply(outcomeCells(dataset.schema())))
                .count());
  }

  /** A Transformer remembers nothing, so even numbers need their order stated. */
  private void requireOrder(Dataset<?> dataset) {
    if (outcome.cells().stages().isEmpty()) {
      String column = outcome.columns().get(0);
      Dataset<Row> values = dataset.select(Names.column(dataset.schema(), column)).distinct();
      List<Row> some =
          dataset.isStreaming() ? List.of() : values.takeAsList(ModelLimits.MAX_STAGES);
      List<String> seen = some.stream().map(row -> Cells.level(row.get(0))).sorted().toList();
      throw new BadInputException(
          "Set stageOrder to the values of column '%s', from the first stage to the last. Values seen: %s.",
          column, Schemas.list(seen));
    }
  }
}
