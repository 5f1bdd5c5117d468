package prestoml.files;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import prestoml.spark.ml.Staged;
import prestoml.util.BadInputException;

/**
 * Finds lake tables. Their data files also hold rows that were deleted or replaced, so they are
 * never read raw.
 */
final class Lakes {
  static final String DELTA = "_delta_log";
  private static final String HUDI = ".hoodie";
  private static final String ICEBERG = "metadata";

  private Lakes() {}

  /** Whether an entry's name suggests that its folder is a lake table. */
  static boolean mayMark(FileStatus entry) {
    return List.of(DELTA, HUDI, ICEBERG).contains(entry.getPath().getName());
  }

  /** Whether a file is of a kind that lake tables keep their rows in. */
  static boolean mayBeData(FileStatus file) {
    return file.getPath().getName().matches("(?s).*\\.(parquet|orc)");
  }

  /** Refuses a folder that is the top of a lake table. */
  static void refuseAt(FileSystem system, Path folder) throws IOException {
    Optional<String> format = formatAt(system, folder);
    if (format.isPresent()) {
      throw new BadInputException(
          "%s is %s table, whose files may hold deleted or replaced rows. %s",
          folder, format.get(), advice(format.get()));
    }
  }

  private static String advice(String format) {
    if (!format.endsWith("Delta")) {
      return "Run under spark-submit with that format's Spark jar and the table's catalog, and give the table's name.";
    }
    return DeltaFolder.isReadable()
        ? "Give that folder itself, and choose rows with --where."
        : "To read it, add Delta's jars: with spark-submit --packages and the io.delta:delta-spark artifact for your Spark, or in PRESTOML_JARS for bin/prestoml.";
  }

  /** Refuses a folder that is, or lies within, a lake table. */
  static void refuseRaw(Path folder, Configuration hadoop) {
    try {
      FileSystem system = Staged.fileSystem(folder, hadoop);
      refuseAt(system, folder);
      refuseAbove(system, new FileStatus[] {system.getFileStatus(folder)});
    } catch (IOException closed) {
      // A catalog may hand out the rows to a user who cannot list the folder.
    }
  }

  /** Refuses files and folders that lie within a lake table. */
  static void refuseAbove(FileSystem system, FileStatus[] roots) {
    for (Path folder :
        Arrays.stream(roots)
            .flatMap(
                root ->
                    Stream.iterate(root.getPath().getParent(), Objects::nonNull, Path::getParent))
            .distinct()
            .toList()) {
      try {
        refuseAt(system, folder);
      } catch (IOException closed) {
        // A user may be allowed into a folder but not those above it, which each store says in its
        // own way.
      }
    }
  }

  private static Optional<String> formatAt(FileSystem system, Path folder) throws IOException {
    if (system.exists(new Path(folder, DELTA))) {
      return Optional.of("a Delta");
    }
    if (system.exists(new Path(folder, HUDI))) {
      return Optional.of("a Hudi");
    }
    Path metadata = new Path(folder, ICEBERG);
    return system.exists(metadata)
            && Arrays.stream(system.listStatus(metadata)).anyMatch(Lakes::isIcebergs)
        ? Optional.of("an Iceberg")
        : Optional.empty();
  }

  private static boolean isIcebergs(FileStatus file) {
    return file.getPath().getName().contains(".metadata.json");
  }
}
