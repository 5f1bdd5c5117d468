package prestoml.files;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.xerial.snappy.Snappy;
import prestoml.data.ScoredBatches;
import scala.Tuple2;

/**
 * Writes each batch as one row group of Parquet. A batch's columns are dictionaries and codes
 * already, as Parquet's are, where Spark's writer would make rows of them and look each cell up
 * again.
 */
public final class ParquetBatches extends FileOutputFormat<Void, ScoredBatches.Batch> {
  /** Where Spark keeps a file's schema. */
  private static final String SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  /** Wider tables have so few rows in a batch that the footer would outgrow them. */
  private static final int MOST_COLUMNS = 256;

  private static final int BUFFER = 1 << 16;

  /**
   * Not if the session asks for anything special of Parquet files, such as a codec or encryption.
   */
  static boolean suits(ScoredBatches table, SparkSession spark) {
    return table.schema().size() <= MOST_COLUMNS
        && spark.conf().get("spark.sql.parquet.compression.codec").equals("snappy")
        && spark.conf().get("spark.sql.files.maxRecordsPerFile").equals("0")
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
    String json = task.getConfiguration().getRaw(SCHEMA);
    MessageType schema =
        new MessageType(
            "spark_schema",
            Stream.of(((StructType) DataType.fromJson(json)).fields())
                .map(ParquetBatches::type)
                .toList());
    ParquetFileWriter file =
        new ParquetFileWriter(
            HadoopOutputFile.fromPath(
                getDefaultWorkFile(task, ".snappy.parquet"), task.getConfiguration()),
            schema,
            ParquetFileWriter.Mode.CREATE,
            ParquetWriter.DEFAULT_BLOCK_SIZE,
            0,
            ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
            ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
            true);
    file.start();
    return new RecordWriter<>() {
      @Override
      public void write(Void key, ScoredBatches.Batch batch) throws IOException {
        writeRowGroup(file, schema.getColumns(), batch);
      }

      @Override
      public void close(TaskAttemptContext unused) throws IOException {
        file.end(Map.of(SCHEMA, json));
      }
    };
  }

  private static Type type(StructField field) {
    return field.dataType().equals(DataTypes.DoubleType)
        ? Types.optional(PrimitiveTypeName.DOUBLE).named(field.name())
        : Types.optional(PrimitiveTypeName.BINARY)
            .as(LogicalTypeAnnotation.stringType())
            .named(field.name());
  }

  private static void writeRowGroup(
      ParquetFileWriter file, List<ColumnDescriptor> columns, ScoredBatches.Batch batch)
      throws IOException {
    int texts = columns.size() - batch.scores().length;
    file.startBlock(batch.text().rows());
    for (int i = 0; i < columns.size(); i++) {
      file.startColumn(columns.get(i), batch.text().rows(), CompressionCodecName.SNAPPY);
      Page page = new Page(file, columns.get(i));
      if (i < texts) {
        page.writeText(batch.text().cells(i), batch.text().codes(i));
      } else {
        page.writeDoubles(batch.scores()[i - texts]);
      }
      file.endColumn();
    }
    file.endBlock();
  }

  /** All of one column in one row group. */
  private static final class Page {
    private final ParquetFileWriter file;
    private final Statistics<?> statistics;
    private final ValuesWriter presence =
        new RunLengthBitPackingHybridValuesWriter(1, 64, BUFFER, new HeapByteBufferAllocator());
    private final ValuesWriter plain =
        new PlainValuesWriter(1024, BUFFER, new HeapByteBufferAllocator());

    Page(ParquetFileWriter file, ColumnDescriptor column) {
      this.file = file;
      statistics = Statistics.createStats(column.getPrimitiveType());
    }

    void writeDoubles(double[] values) throws IOException {
      for (double value : values) {
        presence.writeInteger(1);
        plain.writeDouble(value);
        statistics.updateStats(value);
      }
      write(values.length, plain.getBytes(), Encoding.PLAIN);
    }

    /** Null keeps a place in the dictionary, to which no row refers. */
    void writeText(Object[] cells, char[] codes) throws IOException {
      for (Object cell : cells) {
        Binary text =
            cell == null
                ? Binary.EMPTY
                : Binary.fromConstantByteArray(((String) cell).getBytes(StandardCharsets.UTF_8));
        plain.writeBytes(text);
        if (cell != null) {
          statistics.updateStats(text);
        }
      }
      BytesInput dictionary = plain.getBytes();
      file.writeDictionaryPage(
          new DictionaryPage(
              compressed(dictionary), (int) dictionary.size(), cells.length, Encoding.PLAIN));
      int bits = BytesUtils.getWidthFromMaxInt(cells.length);
      RunLengthBitPackingHybridEncoder indices =
          new RunLengthBitPackingHybridEncoder(bits, 1024, BUFFER, new HeapByteBufferAllocator());
      int absent = Arrays.asList(cells).indexOf(null);
      for (char code : codes) {
        presence.writeInteger(code == absent ? 0 : 1);
        if (code == absent) {
          statistics.incrementNumNulls();
        } else {
          indices.writeInt(code);
        }
      }
      write(
          codes.length,
          BytesInput.concat(BytesInput.from(new byte[] {(byte) bits}), indices.toBytes()),
          Encoding.RLE_DICTIONARY);
    }

    private void write(int rows, BytesInput values, Encoding encoding) throws IOException {
      BytesInput page = BytesInput.concat(presence.getBytes(), values);
      file.writeDataPage(
          rows,
          (int) page.size(),
          compressed(page),
          statistics,
          rows,
          Encoding.RLE,
          Encoding.RLE,
          encoding);
    }

    private static BytesInput compressed(BytesInput page) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream((int) page.size());
      page.writeAllTo(bytes);
      return BytesInput.from(Snappy.compress(bytes.toByteArray()));
    }
  }
}
