package prestoml.spark.ml;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import prestoml.spark.sql.Failures;
import prestoml.util.Checks;
import prestoml.util.Json;

/** Loads what {@link StageWriter} saved. Any fault in the files is an IllegalArgumentException. */
public final class StageReader<T extends Params> extends MLReader<T> {
  private final Class<T> type;
  private final Function<Saved, T> constructor;

  public StageReader(Class<T> type, Function<Saved, T> constructor) {
    this.type = type;
    this.constructor = constructor;
  }

  /** A saved stage, for the constructor to read from. */
  public record Saved(String uid, FileSystem files, Path folder) {
    /** What the stage had learnt. */
    public <S, D> D data(Class<S> savedType, Function<S, D> toLive) {
      S saved = read(files, folder, Stages.DATA, savedType);
      return Json.guarded(() -> toLive.apply(saved));
    }
  }

  @Override
  public T load(String path) {
    return load(new Path(path), sparkSession().sessionState().newHadoopConf());
  }

  /** Called by Spark Connect, for a model on the server's own disk. */
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public T loadFromLocal(String path) {
    return load(new Path(new File(path).toURI()), new Configuration());
  }

  private T load(Path folder, Configuration hadoop) {
    try {
      FileSystem files = Staged.fileSystem(folder, hadoop);
      JsonObject metadata = metadata(files, folder);
      Json.checkVersion(metadata, Stages.FORMAT_VERSION);
      T stage = constructor.apply(new Saved(field(metadata, "uid").getAsString(), files, folder));
      decode(stage, field(metadata, "defaultParamMap"), stage::setDefault);
      decode(stage, field(metadata, "paramMap"), stage::set);
      return stage;
    } catch (
        Exception e) { // Spark's Param decoders throw checked exceptions without declaring them.
      throw new IllegalArgumentException(
          "Cannot load a " + type.getSimpleName() + " from " + folder + ": " + e.getMessage(), e);
    }
  }

  private JsonObject metadata(FileSystem files, Path folder) throws IOException {
    try {
      JsonObject metadata = read(files, folder, Stages.METADATA, JsonObject.class);
      String saved = field(metadata, "class").getAsString();
      Checks.require(saved.equals(type.getName()), "it holds a " + saved);
      return metadata;
    } catch (IllegalArgumentException e) {
      Checks.require(
          !files.exists(new Path(folder, "stages")),
          "it holds a pipeline, as 'prestoml fit' saves. Use PipelineModel.load");
      throw e;
    }
  }

  /** Hands the setter each of a JSON object's values, as its Param reads it. */
  public static void decode(
      Params stage, JsonElement values, BiConsumer<Param<Object>, Object> setter) {
    for (Map.Entry<String, JsonElement> entry : values.getAsJsonObject().entrySet()) {
      Param<Object> param = stage.getParam(entry.getKey());
      setter.accept(param, param.jsonDecode(entry.getValue().toString()));
    }
  }

  private static JsonElement field(JsonObject metadata, String name) {
    if (!metadata.has(name)) {
      throw new IllegalArgumentException("its metadata is corrupt: '" + name + "' is missing");
    }
    return metadata.get(name);
  }

  /** Reads to the very end, where a checksum may be. */
  public static <D> D readJson(InputStream in, Class<D> type) throws IOException {
    D value = Json.read(new InputStreamReader(in, StandardCharsets.UTF_8), type);
    in.transferTo(OutputStream.nullOutputStream());
    return value;
  }

  private static <D> D read(FileSystem files, Path folder, String name, Class<D> type) {
    try (InputStream raw = files.open(new Path(folder, name));
        InputStream in = name.endsWith(".gz") ? new GZIPInputStream(raw, 1 << 16) : raw) {
      return readJson(in, type);
    } catch (FileNotFoundException e) {
      throw new IllegalArgumentException(name + " is missing", e);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          name + " is truncated or corrupt (" + Failures.firstLine(e) + ")", e);
    }
  }
}
