package prestoml;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Census;
import prestoml.distributed.CachedBlocks;
import prestoml.distributed.Groups;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.storage.Stages;

/** The training DataFrame: its checks, its names, and its way into blocks. */
final class TrainingInput {
  private final Dataset<?> dataset;
  private final PrestoParams params;
  private final StructField features;
  private final Optional<NominalAttribute> labelMetadata;

  TrainingInput(Dataset<?> dataset, PrestoParams params) {
    if (dataset.isStreaming()) {
      throw new IllegalArgumentException(
          "A streaming DataFrame cannot be fitted. Fit a batch; the model can then score a stream.");
    }
    this.dataset = dataset;
    this.params = params;
    features = Schemas.vector(dataset.schema(), params.getFeaturesCol());
    Attribute label =
        Attribute.fromStructField(Schemas.numeric(dataset.schema(), params.getLabelCol()));
    labelMetadata =
        label instanceof NominalAttribute nominal ? Optional.of(nominal) : Optional.empty();
  }

  static void checkSchema(StructType schema, PrestoParams params) {
    RowReader.checkSize(
        Schemas.vectorSize(Schemas.vector(schema, params.getFeaturesCol())),
        params.getFeaturesCol());
    Schemas.numeric(schema, params.getLabelCol());
    Stages.column(params, params.weightCol()).ifPresent(name -> Schemas.numeric(schema, name));
    Stages.column(params, params.foldCol()).ifPresent(name -> Schemas.numeric(schema, name));
    Stages.column(params, params.groupCol()).ifPresent(name -> Schemas.field(schema, name));
  }

  void loadInto(CachedBlocks blocks) {
    boolean tunes = !params.isDefined(params.regParam());
    Optional<String> weight = Stages.column(params, params.weightCol());
    Optional<String> fold = Stages.column(params, params.foldCol()).filter(name -> tunes);
    Optional<String> group = Stages.column(params, params.groupCol()).filter(name -> tunes);
    Optional<Column> folds =
        fold.map(Schemas::column)
            .or(
                () ->
                    group.map(
                        name ->
                            Groups.fold(
                                Schemas.column(name), params.getNumFolds(), params.getSeed())));
    RowReader reader =
        new RowReader(
            features.name(),
            Schemas.vectorSize(features),
            params.getLabelCol(),
            weight.orElse(null),
            fold.or(() -> group).orElse(null),
            params.getNumFolds());
    Column[] columns =
        Stream.concat(
                Stream.of(Schemas.column(features.name()).as("features", Metadata.empty())),
                Stream.of(
                        Optional.of(Schemas.column(params.getLabelCol())),
                        weight.map(Schemas::column),
                        folds)
                    .flatMap(Optional::stream)
                    .map(column -> column.cast(DataTypes.DoubleType)))
            .toArray(Column[]::new);
    long blockBytes = (long) Math.ceil(params.getMaxBlockSizeInMB() * (1 << 20));
    blocks.load(
        dataset.select(columns).javaRDD().mapPartitions(reader::read),
        blockBytes,
        tunes && folds.isEmpty());
  }

  long localLimit() {
    String size =
        dataset
            .sparkSession()
            .conf()
            .get(CachedBlocks.LOCAL_LIMIT, CachedBlocks.DEFAULT_LOCAL_LIMIT);
    return new SparkConf(false).getSizeAsBytes(CachedBlocks.LOCAL_LIMIT, size);
  }

  /** Checks that the rows make a funnel with every stage present, and returns the stages' names. */
  List<String> checkStages(Census census) {
    String label = "Column '" + params.getLabelCol() + "'";
    if (census.rows() == 0) {
      throw new BadInputException(
          "There are no rows to fit: the input is empty, or every weight is 0.");
    }
    if (census.shortestVector() != census.numFeatures()) {
      throw RowReader.unequalLengths(
          features.name(), census.shortestVector(), census.numFeatures());
    }
    if (!(census.weight() < 1e140 && census.weight() > 1e-140)) {
      throw new BadInputException(
          "The weights sum to "
              + census.weight()
              + ", too extreme a scale for double precision. Rescale them.");
    }
    List<String> declared = declaredStages();
    List<String> names =
        declared.size() >= census.stages()
            ? declared
            : IntStream.range(0, census.stages()).mapToObj(String::valueOf).toList();
    IntFunction<String> describe =
        stage ->
            "stage "
                + stage
                + (names.get(stage).equals(String.valueOf(stage))
                    ? ""
                    : " (" + Cells.quote(names.get(stage)) + ")");
    if (census.rows(census.stages() - 1) == census.rows()) {
      throw new BadInputException(
          label
              + " holds only one stage, "
              + describe.apply(census.stages() - 1)
              + ". A funnel needs at least two.");
    }
    for (int stage = 0; stage < names.size(); stage++) {
      if (census.rows(stage) == 0) {
        throw new BadInputException(
            label
                + " has no row at "
                + describe.apply(stage)
                + ", so that stage is empty. Every stage from 0 to "
                + (names.size() - 1)
                + " needs a row with positive weight; merge an empty stage with its neighbour.");
      }
    }
    return names;
  }

  private List<String> declaredStages() {
    // StringIndexer adds a last value for labels that it has not seen, which no training row has.
    return labelMetadata
        .filter(nominal -> nominal.values().isDefined())
        .map(
            nominal ->
                Arrays.stream(nominal.values().get())
                    .filter(name -> !name.equals("__unknown"))
                    .toList())
        .orElse(List.of());
  }

  List<String> warnings() {
    boolean ordered =
        labelMetadata
            .map(
                nominal ->
                    nominal.isOrdinal().isDefined() && nominal.isOrdinal().get().equals(true))
            .orElse(true);
    return ordered || declaredStages().isEmpty()
        ? List.of()
        : List.of(
            "Column '"
                + params.getLabelCol()
                + "' was indexed without an order, as StringIndexer does by frequency. Its stages are taken to run "
                + Schemas.list(declaredStages())
                + ". If that is not the funnel's order, use FunnelLabeler.");
  }

  /** The names in the features column's metadata; empty if it has none. */
  List<String> featureNames() {
    AttributeGroup group = AttributeGroup.fromStructField(features);
    if (group.attributes().isEmpty()) {
      return List.of();
    }
    Attribute[] attributes = group.attributes().get();
    return IntStream.range(0, attributes.length)
        .mapToObj(
            j ->
                attributes[j].name().isDefined()
                    ? attributes[j].name().get()
                    : ModelData.unnamed(j))
        .toList();
  }
}
