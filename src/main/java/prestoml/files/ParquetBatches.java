package prestoml.files;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.blocks.TaskMemory;
import prestoml.data.ScoredBatches;
import prestoml.spark.exec.ExecutorMemory;
import scala.Tuple2;

/**
 * Writes each batch as one row group of Parquet. A batch's columns are dictionaries and codes
 * already, as Parquet's are, where Spark's writer would make rows of them and look each cell up
 * again.
 */
public final class ParquetBatches extends FileOutputFormat<Void, ScoredBatches.Batch> {
  /** Where Spark keeps a file's schema. */
  private static final String SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  /** A batch of a wider table has so few rows that its metadata would rival its cells. */
  private static final int MOST_COLUMNS = 256;

  /**
   * A file holds the metadata of all its column chunks until it ends, so after so many a new one
   * begins.
   */
  private static final int MOST_CHUNKS = 1 << 14;

  /** Settings that only Spark's own writer obeys, at their defaults. */
  private static final Map<String, String> USUAL =
      Map.of(
          "spark.sql.parquet.compression.codec", "snappy",
          "spark.sql.files.maxRecordsPerFile", "0",
          "spark.sql.parquet.output.committer.class",
              "org.apache.parquet.hadoop.ParquetOutputCommitter",
          "spark.sql.sources.commitProtocolClass",
              "org.apache.spark.sql.execution.datasources.SQLHadoopMapReduceCommitProtocol");

  /**
   * Not if the session asks for anything special of Parquet files, such as a codec or encryption.
   */
  static boolean suits(ScoredBatches table, SparkSession spark) {
    TaskMemory memory = ExecutorMemory.of(JavaSparkContext.fromSparkContext(spark.sparkContext()));
    return table.schema().size() <= memory.scaled(MOST_COLUMNS)
        && USUAL.keySet().stream().allMatch(key -> spark.conf().get(key).equals(USUAL.get(key)))
        && spark.sessionState().newHadoopConf().getPropsWithPrefix("parquet.").isEmpty();
  }

  static void write(ScoredBatches table, SparkSession spark, Path folder) {
    Configuration hadoop = spark.sessionState().newHadoopConf();
    hadoop.set(SCHEMA, table.schema().json());
    // As in Spark, the files of two outputs can share a folder.
    hadoop.set(BASE_OUTPUT_NAME, "part-" + UUID.randomUUID());
    table
        .batches()
        .mapToPair(batch -> new Tuple2<>((Void) null, batch))
        .saveAsNewAPIHadoopFile(
            folder.toString(), Void.class, ScoredBatches.Batch.class, ParquetBatches.class, hadoop);
  }

  @Override
  public RecordWriter<Void, ScoredBatches.Batch> getRecordWriter(TaskAttemptContext task)
      throws IOException {
    return new TaskFiles(task);
  }

  /** The files of one task. As in Spark, the first task writes one even without rows. */
  private final class TaskFiles extends RecordWriter<Void, ScoredBatches.Batch> {
    private final TaskAttemptContext task;
    private final String json;
    private final MessageType schema;
    private ParquetFileWriter file;
    private int files;
    private int chunks;

    TaskFiles(TaskAttemptContext task) throws IOException {
      this.task = task;
      json = task.getConfiguration().getRaw(SCHEMA);
      schema =
          new MessageType(
              "spark_schema",
              Stream.of(((StructType) DataType.fromJson(json)).fields())
                  .map(ParquetBatches::type)
                  .toList());
      if (task.getTaskAttemptID().getTaskID().getId() == 0) {
        open();
      }
    }

    private void open() throws IOException {
      Path path =
          getDefaultWorkFile(task, String.format(Locale.ROOT, "-c%03d.snappy.parquet", files++));
      file =
          new ParquetFileWriter(
              HadoopOutputFile.fromPath(path, task.getConfiguration()),
              schema,
              ParquetFileWriter.Mode.CREATE,
              ParquetWriter.DEFAULT_BLOCK_SIZE,
              0,
              ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
              ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
              true);
      file.start();
      chunks = 0;
    }

    @Override
    public void write(Void key, ScoredBatches.Batch batch) throws IOException {
      if (file == null) {
        open();
      }
      ParquetColumns.writeRowGroup(file, schema.getColumns(), batch);
      chunks += schema.getFieldCount();
      if (chunks >= MOST_CHUNKS) {
        close(task);
      }
    }

    @Override
    public void close(TaskAttemptContext unused) throws IOException {
      if (file != null) {
        file.end(Map.of(SCHEMA, json));
        file = null;
      }
    }
  }

  private static Type type(StructField field) {
    return field.dataType().equals(DataTypes.DoubleType)
        ? Types.optional(PrimitiveTypeName.DOUBLE).named(field.name())
        : Types.optional(PrimitiveTypeName.BINARY)
            .as(LogicalTypeAnnotation.stringType())
            .named(field.name());
  }
}
