package prestoml;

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
import prestoml.blocks.BadInputException;
import prestoml.blocks.Block;
import prestoml.columns.FunnelCells;
import prestoml.distributed.Failures;
import prestoml.distributed.Names;
import prestoml.distributed.Sampling;
import prestoml.distributed.Schemas;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;
import prestoml.storage.Stages;

/** The work of {@link FunnelLabeler}. */
final class Labelling {
  private final FunnelLabeler params;
  private final FunnelCells cells;

  Labelling(FunnelLabeler params) {
    this.params = params;
    cells = OutcomeSettings.outcome(params, Optional.empty(), name -> name).cells();
  }

  /** Column metadata for stages that are in order. */
  static Metadata metadata(String column, List<String> stages) {
    Metadata attribute =
        new MetadataBuilder()
            .putString("type", "nominal")
            .putString("name", column)
            .putBoolean("ord", true)
            .putStringArray("vals", stages.toArray(String[]::new))
            .build();
    return new MetadataBuilder().putMetadata("ml_attr", attribute).build();
  }

  private boolean hasOutcome(StructType schema) {
    return cells.columns().stream().allMatch(name -> Schemas.find(schema, name).isPresent());
  }

  StructType schema(StructType input) {
    if (!hasOutcome(input)) {
      return input;
    }
    Stages.column(params, params.inputWeightCol()).ifPresent(name -> Schemas.field(input, name));
    StructField label =
        new StructField(params.getLabelCol(), DataTypes.DoubleType, true, labelMetadata(input));
    return Schemas.append(
        Schemas.append(input, label),
        new StructField(params.getWeightCol(), DataTypes.DoubleType, true, weightMetadata()));
  }

  private Metadata labelMetadata(StructType input) {
    Metadata stages = metadata(params.getLabelCol(), cells.stages());
    return Schemas.field(input, cells.columns().get(0)).metadata().contains(Schemas.OPEN_MARK)
        ? Schemas.marked(stages, Schemas.OPEN_MARK)
        : stages;
  }

  private Metadata weightMetadata() {
    return params.getStageZeroFraction() < 1
            || Stages.column(params, params.inputWeightCol()).isPresent()
        ? new MetadataBuilder().putBoolean(Schemas.WEIGHT_MARK, true).build()
        : Metadata.empty();
  }

  Dataset<Row> apply(Dataset<?> dataset) {
    if (!hasOutcome(dataset.schema())) {
      return dataset.toDF();
    }
    requireOrder(dataset);
    Metadata stages = schema(dataset.schema()).apply(params.getLabelCol()).metadata();
    String temporary = Stages.randomUid("stop");
    Column stage = col(temporary).getField("stage");
    Column weight = col(temporary).getField("events").multiply(inputWeight(dataset.schema()));
    Dataset<Row> stops = dataset.withColumn(temporary, functions.explode(stops(dataset.schema())));
    double fraction = params.getStageZeroFraction();
    if (fraction < 1) {
      Column common = stage.eqNullSafe(0);
      stops = Sampling.keep(stops, common, fraction, params.getSeed());
      weight = when(common, weight.divide(fraction)).otherwise(weight);
    }
    return stops
        .select(
            col("*"),
            stage.as(params.getLabelCol(), stages),
            weight.as(params.getWeightCol(), weightMetadata()))
        .drop(temporary);
  }

  /**
   * An array of (stage, events): where the row's events stopped. An unknown or open outcome has a
   * null stage.
   */
  private Column stops(StructType schema) {
    FunnelCells reader = cells;
    boolean strict = params.getStrict();
    UDF1<Row, Row[]> stops =
        row ->
            reader
                .stopped(row, strict)
                .filter(events -> reader.closed(row) == Block.ALL_CLOSED)
                .map(
                    events ->
                        IntStream.range(0, events.length)
                            .filter(k -> events[k] > 0)
                            .mapToObj(k -> RowFactory.create((double) k, events[k]))
                            .toArray(Row[]::new))
                .filter(rows -> rows.length > 0)
                .orElseGet(
                    () ->
                        new Row[] {
                          reader.isUnknown(row) || reader.closed(row) != Block.ALL_CLOSED
                              ? RowFactory.create(null, 1.0)
                              : RowFactory.create(0.0, 0.0)
                        });
    StructType stop =
        new StructType().add("stage", DataTypes.DoubleType).add("events", DataTypes.DoubleType);
    return udf(stops, DataTypes.createArrayType(stop)).apply(outcome(schema));
  }

  private Column inputWeight(StructType schema) {
    return Stages.column(params, params.inputWeightCol())
        .map(
            name -> {
              UDF1<Object, Double> read = cell -> FunnelCells.amount(cell, name, "a weight");
              return udf(read, DataTypes.DoubleType).apply(Names.column(schema, name));
            })
        .orElse(lit(1.0));
  }

  private Column outcome(StructType schema) {
    return functions.struct(
        cells.columns().stream().map(name -> Names.column(schema, name)).toArray(Column[]::new));
  }

  long countUnnested(Dataset<?> dataset) {

    FunnelCells reader = cells;
    UDF1<Row, Boolean> unnested = reader::isUnnested;
    return Failures.unwrapped(
        () ->
            dataset
                .filter(udf(unnested, DataTypes.BooleanType).apply(outcome(dataset.schema())))
                .count());
  }

  /** A Transformer remembers nothing, so even numbers need their order stated. */
  private void requireOrder(Dataset<?> dataset) {
    if (cells.stages().isEmpty()) {
      String column = cells.columns().get(0);
      List<String> seen =
          dataset.isStreaming()
              ? List.of()
              : dataset
                  .select(Names.column(dataset.schema(), column))
                  .distinct()
                  .takeAsList(Boundaries.MAX_STAGES)
                  .stream()
                  .map(row -> Cells.level(row.get(0)))
                  .sorted()
                  .toList();
      throw new BadInputException(
          "Set stageOrder to the values of column '"
              + column
              + "', from the first stage to the last. Values seen: "
              + Schemas.list(seen)
              + ".");
    }
  }
}
