package prestoml.files;

import java.io.IOException;
import java.util.Collection;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import prestoml.data.Table;
import prestoml.spark.ml.Locations;
import prestoml.spark.ml.Staged;

/** The top of a Delta table, read by Delta's own library. */
public record DeltaFolder(String name, Path folder) implements Input {
  private static final String EXTENSION = "io.delta.sql.DeltaSparkSessionExtension";
  private static final String EXTENSIONS = "spark.sql.extensions";

  /** Empty unless the path is such a folder and the library is there. */
  public static Optional<Input> at(String name, Configuration hadoop) throws IOException {
    Path path = new Path(name);
    FileSystem files = Staged.fileSystem(path, hadoop);
    return isReadable() && files.exists(new Path(path, Lakes.DELTA))
        ? Optional.of(new DeltaFolder(name, files.makeQualified(path)))
        : Optional.empty();
  }

  static boolean isReadable() {
    return Jars.have(EXTENSION);
  }

  /** Adds the two settings without which Delta refuses to work, if its library is there. */
  public static void configure(SparkConf conf) {
    if (!isReadable()) {
      return;
    }
    String extensions = conf.get(EXTENSIONS, "");
    if (!extensions.contains(EXTENSION)) {
      conf.set(EXTENSIONS, extensions.isBlank() ? EXTENSION : extensions + "," + EXTENSION);
    }
    conf.setIfMissing(
        "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
  }

  @Override
  public Table open(SparkSession spark, Collection<String> wanted, ReadOptions options) {
    return TypedTable.of(
        name, "Delta", () -> spark.read().format("delta").load(folder.toString()), wanted, options);
  }

  @Override
  public boolean liesAtOrUnder(Path path) {
    return Locations.overlap(folder, path);
  }
}
