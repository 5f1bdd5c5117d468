package prestoml.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.ColumnParser;
import prestoml.FunnelLabeler;
import prestoml.PrestoModel;
import prestoml.blocks.BadInputException;
import prestoml.columns.NewRows;
import prestoml.columns.Profile;
import prestoml.distributed.Failures;
import prestoml.distributed.Schemas;
import prestoml.scoring.Encoding;
import prestoml.scoring.Json;
import prestoml.scoring.PortableModel;
import prestoml.storage.Staged;

/**
 * A model of a table, as the command line saves it: a Spark PipelineModel of the labeller, the
 * column parser and the PRESTO model.
 */
public record TablePipeline(FunnelLabeler labeler, Encoding encoding, PrestoModel model) {
  public static final String LABEL = "prestoml_label";
  public static final String WEIGHT = "prestoml_weight";
  public static final String FEATURES = "prestoml_features";
  public static final String PROBABILITY = "prestoml_probability";
  public static final String REACH = "prestoml_reach";

  /** Asks for Spark only once the folder looks like a model. */
  public static TablePipeline load(String path, Configuration hadoop, Supplier<SparkSession> spark)
      throws IOException {
    Path folder = new Path(path);
    FileSystem files = Staged.fileSystem(folder, hadoop);
    if (!files.exists(folder)) {
      throw new BadInputException("Model " + path + " does not exist.");
    }
    if (!isSavedAt(files, folder)) {
      throw new BadInputException(
          path
              + " is not a model from 'prestoml fit', or is incomplete: it has no metadata and stages folders.");
    }
    SparkSession session = spark.get();
    List<Transformer> stages;
    try {
      stages =
          List.of(
              withPlainName(
                  path,
                  hadoop,
                  plain -> PipelineModel.read().session(session).load(plain).stages()));
    } catch (Exception e) { // Spark's loaders throw checked exceptions without declaring them.
      String cause =
          Failures.find(e, IllegalArgumentException.class)
              .map(Throwable::getMessage)
              .orElse("it is truncated or corrupt: " + e.getMessage());
      throw new BadInputException(
          "Cannot load model " + path + ": " + cause.lines().findFirst().orElse(""));
    }
    if (stages.size() >= 3
        && stages.get(0) instanceof FunnelLabeler labeler
        && stages.get(1) instanceof ColumnParser parser
        && stages.get(stages.size() - 1) instanceof PrestoModel model) {
      // Any stages between, as format version 1 has, did what the encoding says.
      return checked(labeler, parser, model, path);
    }
    throw new BadInputException(
        path
            + " is a Spark pipeline, but not one from 'prestoml fit'. Load it with PipelineModel.load.");
  }

  /**
   * Spark's loaders read a path as a glob, so a folder with brackets in its name is loaded from a
   * copy.
   */
  private static <T> T withPlainName(String path, Configuration hadoop, Function<String, T> loader)
      throws IOException {
    Path folder = new Path(path);
    FileSystem files = Staged.fileSystem(folder, hadoop);
    if (!files.makeQualified(folder).toString().matches("(?s).*[\\[\\]{}*?\\\\,].*")) {
      return loader.apply(path);
    }
    try (Staged copy =
        new Staged(new Path(hadoop.get("hadoop.tmp.dir"), "model").toString(), hadoop, true)) {
      org.apache.hadoop.fs.FileUtil.copy(files, folder, copy.files(), copy.draft(), false, hadoop);
      return loader.apply(copy.draft().toString());
    }
  }

  private static TablePipeline checked(
      FunnelLabeler labeler, ColumnParser parser, PrestoModel model, String path) {
    try {
      Encoding encoding = Json.read(parser.getOrDefault(parser.encoding()), Encoding.class);
      if (encoding.size() != model.numFeatures()) {
        throw new IllegalArgumentException("its columns do not match its coefficients");
      }
      return new TablePipeline(labeler, encoding, model);
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new BadInputException("Cannot load model " + path + ": " + e.getMessage());
    }
  }

  /** Whether a folder has the parts of a saved pipeline. */
  public static boolean isSavedAt(FileSystem files, Path folder) throws IOException {
    return files.exists(new Path(folder, "metadata")) && files.exists(new Path(folder, "stages"));
  }

  /**
   * Saves the pipeline, whose outputs get Spark's usual names unless the table has columns of those
   * names.
   */
  public void save(Path path, Dataset<Row> table) throws IOException {
    PrestoModel saved = model.copy(ParamMap.empty());
    for (Param<String> output :
        List.of(
            saved.probabilityCol(),
            saved.reachProbabilityCol(),
            saved.rawPredictionCol(),
            saved.predictionCol())) {
      if (Schemas.find(table.schema(), saved.getOrDefault(output)).isPresent()) {
        saved.set(output, "prestoml_" + saved.getOrDefault(output));
      }
    }
    new Pipeline()
        .setStages(new PipelineStage[] {labeler, parser(encoding), saved})
        .fit(table)
        .write()
        .save(path.toString());
  }

  private static ColumnParser parser(Encoding encoding) {
    ColumnParser parser = new ColumnParser();
    parser.set(parser.encoding(), Json.GSON.toJson(encoding));
    parser.set(parser.outputCol(), FEATURES);
    return parser;
  }

  /** The table's own columns, then {@link #FEATURES}. */
  public static Dataset<Row> encode(Encoding encoding, Dataset<Row> table) {
    return parser(encoding).transform(table);
  }

  /** The JSON model, with the encoding that lets it score raw records. */
  public String toJson() {
    return PortableModel.fromJson(model.toJson()).with(encoding).toJson();
  }

  /**
   * Checks another table's cells, and returns the pipeline that reads numbers as that table writes
   * them.
   */
  public TablePipeline adaptedTo(Profile profile, Consumer<String> warn) {

    NewRows rows = new NewRows(profile, warn);
    List<Encoding.Numeric> numbers = new ArrayList<>();
    for (Encoding.Numeric number : encoding.numbers()) {
      numbers.add(
          new Encoding.Numeric(
              number.column(),
              rows.checkNumbers(number.column(), number.decimalComma()),
              number.fill(),
              number.flagsMissing()));
      if (!number.flagsMissing()) {
        rows.warnOfMissing(number.column(), "mean");
      }
    }
    Map<String, Set<String>> known = new LinkedHashMap<>();
    for (Encoding.Category category : encoding.categories()) {
      known.put(
          category.column(),
          Stream.concat(category.levels().stream(), Stream.ofNullable(category.baseline()))
              .collect(Collectors.toSet()));
    }
    rows.warnOfUnseen(known);
    return new TablePipeline(
        labeler,
        new Encoding(numbers, encoding.categories(), encoding.hashed(), encoding.buckets()),
        model);
  }

  /** The table's columns, then {@link #PROBABILITY} and {@link #REACH}. */
  public Dataset<Row> score(Dataset<Row> table) {
    return score(model, encode(encoding, table), PROBABILITY, REACH).drop(FEATURES);
  }

  /** Adds just these two outputs to rows that have their features. An empty name leaves one out. */
  public static Dataset<Row> score(
      PrestoModel model, Dataset<Row> encoded, String probabilityCol, String reachCol) {
    return model
        .copy(ParamMap.empty())
        .setProbabilityCol(probabilityCol)
        .setReachProbabilityCol(reachCol)
        .setRawPredictionCol("")
        .setPredictionCol("")
        .transform(encoded);
  }
}
