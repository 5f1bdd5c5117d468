package prestoml.workflow;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.SparkSession;
import prestoml.ColumnParser;
import prestoml.FunnelLabeler;
import prestoml.FunnelModel;
import prestoml.JourneyAssembler;
import prestoml.PrestoModel;
import prestoml.events.JourneyPlan;
import prestoml.model.FunnelData;
import prestoml.model.SeenRows;
import prestoml.spark.ml.Staged;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Failures;
import prestoml.util.BadInputException;

/** Opens the folders that the commands save. */
public final class SavedModels {
  /** Within a model's folder, how its journeys were assembled. */
  private static final String JOURNEYS = "journeys";

  /**
   * Within that before format version 5, where the last log that the model learned from ended, as
   * one line of ISO 8601.
   */
  private static final String LOG_END = JOURNEYS + "/log-end.txt";

  private SavedModels() {}

  /**
   * What a model has learned from. One of an earlier version knows only where its last log ended.
   */
  public static SeenRows seenRows(
      FunnelModel model, Optional<JourneyAssembler> journeys, String path, Configuration hadoop)
      throws IOException {
    FunnelData data = model.fitted();
    Optional<Instant> end = logEnd(path, hadoop);
    if (end.isEmpty() || journeys.isEmpty() || data.laplace() == null) {
      return data.seen();
    }
    JourneyPlan plan = journeys.get().plan();
    long[] until = plan.closedBy(end.get());
    if (data.laplace().refreshes() > 0) {
      // Its refreshes took a journey only once the last window had closed.
      Arrays.fill(until, until[until.length - 1]);
    }
    return new SeenRows(
        List.of(), Map.of(), plan.time().orElseThrow(), until, List.of(), Map.of(), Map.of());
  }

  /** Empty if the model's rows had no times. */
  private static Optional<Instant> logEnd(String path, Configuration hadoop) throws IOException {
    Path file = new Path(path, LOG_END);
    FileSystem files = Staged.fileSystem(file, hadoop);
    if (!files.exists(file)) {
      return Optional.empty();
    }
    try (InputStream in = files.open(file)) {
      return Optional.of(
          Instant.parse(new String(in.readNBytes(100), StandardCharsets.UTF_8).strip()));
    } catch (java.time.DateTimeException e) {
      throw new BadInputException("Cannot load model " + path + ": " + LOG_END + " is corrupt.");
    }
  }

  public static void save(JourneyAssembler journeys, Path model) throws IOException {
    journeys.write().save(new Path(model, JOURNEYS).toString());
  }

  /** How a model's journeys were assembled, if they were. */
  public static Optional<JourneyAssembler> journeys(String path, SparkSession spark)
      throws IOException {
    Path folder = new Path(path, JOURNEYS);
    if (!Staged.fileSystem(folder, spark.sessionState().newHadoopConf()).exists(folder)) {
      return Optional.empty();
    }
    try {
      return Optional.of(JourneyAssembler.read().session(spark).load(folder.toString()));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(e.getMessage());
    }
  }

  /** Asks for Spark only once the folder looks like a model. */
  public static TableModel load(String path, Configuration hadoop, Supplier<SparkSession> spark)
      throws IOException {
    Path folder = new Path(path);
    FileSystem files = Staged.fileSystem(folder, hadoop);
    if (!files.exists(folder)) {
      throw new BadInputException("Model " + path + " does not exist.");
    }
    if (files.getFileStatus(folder).isFile()) {
      throw new BadInputException(
          path
              + " is a file, not a model's folder. Give the folder that --model named; the JSON is for a Scorer.");
    }
    if (!isSavedAt(files, folder)) {
      throw new BadInputException(
          path
              + " is not a model from 'prestoml train' or 'prestoml fit', or is incomplete: it has no metadata with data or stages beside it.");
    }
    if (Stages.hasData(files, folder)) {
      try {
        return TableModel.of(FunnelModel.read().session(spark.get()).load(path));
      } catch (IllegalArgumentException e) {
        throw new BadInputException("Cannot load model " + path + ": " + e.getCause().getMessage());
      }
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
      try {
        return TablePipeline.of(labeler, parser, model).forScoring();
      } catch (IllegalArgumentException | NoSuchElementException e) {
        throw new BadInputException("Cannot load model " + path + ": " + e.getMessage());
      }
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

  /** Whether a folder has the parts of a saved model or pipeline. */
  public static boolean isSavedAt(FileSystem files, Path folder) throws IOException {
    return files.exists(new Path(folder, "metadata"))
        && (Stages.hasData(files, folder) || files.exists(new Path(folder, "stages")));
  }
}
