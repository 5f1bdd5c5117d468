package prestoml.files;

import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import prestoml.data.Table;
import prestoml.spark.ml.Locations;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;

/**
 * The files that an input names: one file, a folder or a glob, on any Hadoop file system.
 *
 * @param roots the files and folders that the name matched
 * @param files every data file under them that is not empty, in order of name
 * @param bytes their size in all, as stored
 * @param passedOver the files that look like data, but whose names start with _
 */
public record Source(
    String name,
    Configuration hadoop,
    List<Path> roots,
    List<Path> files,
    long bytes,
    List<String> passedOver)
    implements Input {
  private static final int SAMPLE_BYTES = 4 << 20;
  private static final int MOST_TASKS = 10_000;

  /** The first column of what is read as text. */
  static final String VALUE = "prestoml_value";

  /**
   * A path that exists is taken literally, so brackets and stars in real names need no escaping.
   */
  public static Source resolve(String name, Configuration hadoop) throws IOException {
    return Listing.of(name, hadoop);
  }

  @Override
  public Table open(SparkSession spark, Collection<String> wanted, ReadOptions options) {
    Sample sample = sample(files.get(0));
    Format format = Format.of(sample);
    if (sample.packed && !format.isText()) {
      throw new BadInputException(
          "%s is a compressed file with %s inside. Unpack it first.", sample.name, format);
    }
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

  Partitions partitions() {
    return Partitions.of(roots, files);
  }

  /** Reads the files with Spark, however they are nested, with their {@link Partitions}. */
  Dataset<Row> load(DataFrameReader reader) {
    Partitions partitions = partitions();
    if (!partitions.areRegular(files)) {
      return partitions.addTo(load(reader.option("recursiveFileLookup", true), roots));
    }
    Dataset<Row> rows = load(reader, roots);
    StructType schema = partitions.keepingCodes(rows.schema(), files);
    if (schema.equals(rows.schema())) {
      return rows;
    }
    // Spark drops the metadata of partition columns.
    return load(reader.schema(schema), roots)
        .select(
            Arrays.stream(schema.fields())
                .map(field -> Schemas.column(field.name()).as(field.name(), field.metadata()))
                .toArray(Column[]::new));
  }

  /** Reads just these paths. */
  Dataset<Row> load(DataFrameReader reader, List<Path> paths) {
    if (files.stream().anyMatch(file -> file.getName().contains(":"))) {
      // Hadoop cannot even name the checksum file of such a file.
      reader
          .option("fs.file.impl", RawLocalFileSystem.class.getName())
          .option("fs.file.impl.disable.cache", true);
    }
    return reader.load(
        paths.stream()
            .map(path -> path.toString().replaceAll("[\\\\{}\\[\\]*?]", "\\\\$0"))
            .toArray(String[]::new));
  }

  /** Whether Spark can unpack the files, to judge by one of each ending. */
  boolean suitsSpark() {
    Set<String> endings = new HashSet<>();
    return files.stream()
        .filter(
            file ->
                endings.add(file.getName().replaceFirst("(?s).*?(\\.\\p{Alpha}\\w{0,6})?$", "$1")))
        .allMatch(file -> sample(file, 0).suitsSpark);
  }

  /** The lines from Spark's reader, in {@link #VALUE}, then any partition columns. */
  Dataset<Row> text(SparkSession spark) {
    return load(
        spark.read().format("text").schema(new StructType().add(VALUE, DataTypes.StringType)));
  }

  /** The same, however the files are packed or encoded. */
  Dataset<Row> lines(SparkSession spark, Charset charset) {
    return charset.equals(StandardCharsets.UTF_8) && suitsSpark()
        ? text(spark)
        : stream(spark, charset.name(), DataTypes.StringType, (file, lines) -> lines);
  }

  /** Makes values of a file's lines, on an executor. */
  interface FileReader extends Serializable {
    Iterator<?> read(String file, Iterator<String> lines);
  }

  /**
   * Reads each file from start to end, in order: its values in {@link #VALUE}, then any partition
   * columns as text.
   */
  Dataset<Row> stream(SparkSession spark, String charset, DataType type, FileReader reader) {
    Partitions partitions = partitions();
    StructType schema = new StructType().add(VALUE, type);
    for (String key : partitions.keys()) {
      schema = schema.add(key, DataTypes.StringType);
    }
    SerializableConfiguration settings = new SerializableConfiguration(hadoop);
    Path[] paths = files.toArray(Path[]::new);
    JavaRDD<Row> rows =
        spark
            .range(0, paths.length, 1, Math.min(paths.length, MOST_TASKS))
            .javaRDD()
            .flatMap(
                index -> {
                  Path file = paths[index.intValue()];
                  Object[] cells =
                      Stream.concat(
                              Stream.of(""),
                              partitions.keys().stream().map(partitions.values(file)::get))
                          .toArray();
                  return Iterators.map(
                      reader.read(file.getName(), new FileLines(file, settings.value(), charset)),
                      value -> {
                        cells[0] = value;
                        return RowFactory.create(cells.clone());
                      });
                });
    return spark.createDataFrame(rows, schema);
  }

  /** The start of a file, unpacked. */
  Sample sample(Path file) {
    return sample(file, SAMPLE_BYTES);
  }

  Sample sample(Path file, int mostBytes) {
    try (Compression.Unpacked in = Compression.open(file, hadoop)) {
      byte[] start = in.bytes().readNBytes(mostBytes);
      return new Sample(file.getName(), start, in.bytes().read() < 0, in.packed(), in.suitsSpark());
    } catch (IOException e) {
      throw unreadable(file.getName(), e);
    }
  }

  static BadInputException unreadable(String file, IOException cause) {
    return new BadInputException("Cannot read " + file + ": " + Failures.firstLine(cause));
  }

  /**
   * {@code whole} says that the file holds nothing more. The rest is as in {@link
   * Compression.Unpacked}.
   */
  record Sample(String name, byte[] bytes, boolean whole, boolean packed, boolean suitsSpark) {}
}
