package prestoml.files;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.data.Table;
import prestoml.spark.ml.Locations;
import prestoml.spark.ml.Staged;
import prestoml.util.BadInputException;

/**
 * The files that an input names: one file, a folder or a glob, on any Hadoop file system.
 *
 * @param roots the files and folders that the name matched
 * @param files every data file under them that is not empty, in order of name
 * @param bytes their size in all, as stored
 */
public record Source(
    String name, Configuration hadoop, List<Path> roots, List<Path> files, long bytes)
    implements Input {
  private static final int SAMPLE_BYTES = 4 << 20;

  /**
   * A path that exists is taken literally, so brackets and stars in real names need no escaping.
   */
  public static Source resolve(String name, Configuration hadoop) throws IOException {
    Path path = new Path(name);
    FileSystem system = Staged.fileSystem(path, hadoop);
    FileStatus[] matches =
        system.exists(path) ? new FileStatus[] {system.getFileStatus(path)} : glob(system, path);
    if (matches.length == 0) {
      throw new BadInputException("Input " + name + " does not exist.");
    }

    List<FileStatus> files = new ArrayList<>();
    for (FileStatus match : matches) {
      if (match.isFile() && isHidden(match)) {
        throw new BadInputException(
            "Spark does not read files whose names start with _ or a dot. Rename " + name + ".");
      }
      collect(system, match, files);
    }
    if (files.isEmpty()) {
      throw new BadInputException("Input " + name + " is empty.");
    }
    if (files.stream().anyMatch(Lakes::mayBeData)) {
      Lakes.refuseAbove(system, matches);
    }
    return new Source(
        name,
        hadoop,
        Arrays.stream(matches).map(FileStatus::getPath).toList(),
        files.stream().map(FileStatus::getPath).sorted().toList(),
        files.stream().mapToLong(FileStatus::getLen).sum());
  }

  private static FileStatus[] glob(FileSystem system, Path pattern) {
    try {
      FileStatus[] matches = system.globStatus(pattern);
      return matches == null
          ? new FileStatus[0]
          : Arrays.stream(matches).filter(match -> !isHidden(match)).toArray(FileStatus[]::new);
    } catch (IOException e) {
      throw new BadInputException(
          "Input %s does not exist, and cannot be read as a pattern: %s", pattern, e.getMessage());
    }
  }

  private static void collect(FileSystem system, FileStatus status, List<FileStatus> files)
      throws IOException {
    if (status.isDirectory()) {
      for (FileStatus child : system.listStatus(status.getPath())) {
        if (Lakes.mayMark(child)) {
          Lakes.refuseAt(system, status.getPath());
        }
        if (!isHidden(child)) {
          collect(system, child, files);
        }
      }
    } else if (status.getLen() > 0) {
      files.add(status);
    }
  }

  private static boolean isHidden(FileStatus status) {
    String name = status.getPath().getName();
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }

  @Override
  public Table open(SparkSession spark, Collection<String> wanted, ReadOptions options) {
    Sample sample = sample(files.get(0));
    Format format = Format.of(sample);
    if (options.sheet().isPresent() && format != Format.XLSX) {
      throw new BadInputException(
          "--sheet goes with an .xlsx file, and " + name + " is " + format + ".");
    }
    if (!options.columns().isEmpty()
        && !format.delimited()
        && format != Format.XLSX
        && format != Format.LIBSVM) {
      throw new BadInputException(
          "--columns is for a file without a header, and " + name + " is " + format + ".");
    }
    return switch (format) {
      case XLSX -> Workbook.open(spark, this, wanted, options);
      case LIBSVM -> Libsvm.open(spark, this, wanted, options);
      default -> new FileTable(spark, this, format, sample, wanted, options);
    };
  }

  @Override
  public boolean liesAtOrUnder(Path path) {
    return files.stream().anyMatch(file -> Locations.liesIn(file, path));
  }

  /**
   * Reads the files with Spark. Folders named key=value become columns; any other nesting is read
   * in full, where Spark would by default skip it.
   */
  Dataset<Row> load(DataFrameReader reader) {
    boolean partitioned =
        files.stream()
            .allMatch(
                file ->
                    !roots.contains(file)
                        && !roots.contains(file.getParent())
                        && file.getParent().getName().contains("="));
    return reader
        .option("recursiveFileLookup", !partitioned)
        .load(
            roots.stream()
                .map(root -> root.toString().replaceAll("[\\\\{}\\[\\]*?]", "\\\\$0"))
                .toArray(String[]::new));
  }

  /** A file's bytes, decompressed. */
  static InputStream open(Path file, Configuration hadoop) throws IOException {
    CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(file);
    InputStream raw = Staged.fileSystem(file, hadoop).open(file);
    return codec == null ? raw : codec.createInputStream(raw);
  }

  /** The start of a file. */
  Sample sample(Path file) {
    try (InputStream in = open(file, hadoop)) {
      byte[] bytes = in.readNBytes(SAMPLE_BYTES);
      return new Sample(file.getName(), bytes, in.read() < 0);
    } catch (IOException e) {
      throw new BadInputException("Cannot read " + file.getName() + ": " + e.getMessage());
    }
  }

  /** {@code whole} says that the file holds nothing more. */
  record Sample(String name, byte[] bytes, boolean whole) {}
}
