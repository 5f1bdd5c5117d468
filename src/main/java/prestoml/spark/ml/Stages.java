package prestoml.spark.ml;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/** What all of the library's pipeline stages have in common. */
public final class Stages {
  /** The version of the saved format. Every earlier version must stay readable. */
  static final int FORMAT_VERSION = 5;

  /** One line of JSON, where and as Spark's own loaders expect it. */
  static final String METADATA = "metadata/part-00000";

  /** What a stage has learnt. The checksum of gzip catches truncation and corruption. */
  static final String DATA = "data/model.json.gz";

  private Stages() {}

  /** A uid in Spark's form. */
  public static String randomUid(String prefix) {
    return prefix + "_" + UUID.randomUUID().toString().substring(24);
  }

  /** The value of an optional column Param; as in Spark, an empty name means none. */
  public static Optional<String> column(Params stage, Param<String> param) {
    return stage.isDefined(param)
        ? Optional.of(stage.getOrDefault(param)).filter(name -> !name.isEmpty())
        : Optional.empty();
  }

  /** Whether a folder holds what one stage has learnt. */
  public static boolean hasData(FileSystem files, Path folder) throws IOException {
    return files.exists(new Path(folder, DATA));
  }

  /** The values of an optional list Param. */
  public static List<String> names(Params stage, StringArrayParam param) {
    return stage.isDefined(param) ? List.of(stage.getOrDefault(param)) : List.of();
  }
}
