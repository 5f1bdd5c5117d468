package prestoml.files;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.xerial.snappy.Snappy;
import prestoml.data.ScoredBatches;

/** Encodes one column of a batch as one page of Parquet. */
final class ParquetColumns {
  private static final int BUFFER = 1 << 16;

  private final ParquetFileWriter file;
  private final Statistics<?> statistics;
  private final ValuesWriter presence =
      new RunLengthBitPackingHybridValuesWriter(1, 64, BUFFER, new HeapByteBufferAllocator());
  private final ValuesWriter plain =
      new PlainValuesWriter(1024, BUFFER, new HeapByteBufferAllocator());

  private ParquetColumns(ParquetFileWriter file, ColumnDescriptor column) {
    this.file = file;
    statistics = Statistics.createStats(column.getPrimitiveType());
  }

  static void writeRowGroup(
      ParquetFileWriter file, List<ColumnDescriptor> columns, ScoredBatches.Batch batch)
      throws IOException {
    int texts = columns.size() - batch.scores().length;
    file.startBlock(batch.text().rows());
    for (int i = 0; i < columns.size(); i++) {
      file.startColumn(columns.get(i), batch.text().rows(), CompressionCodecName.SNAPPY);
      ParquetColumns column = new ParquetColumns(file, columns.get(i));
      if (i < texts) {
        column.writeText(batch.text().cells(i), batch.text().codes(i));
      } else {
        column.writeDoubles(batch.scores()[i - texts]);
      }
      file.endColumn();
    }
    file.endBlock();
  }

  private void writeDoubles(double[] values) throws IOException {
    for (double value : values) {
      presence.writeInteger(1);
      plain.writeDouble(value);
      statistics.updateStats(value);
    }
    write(values.length, plain.getBytes(), Encoding.PLAIN);
  }

  /** Null has a code among the cells, but no place in the dictionary. */
  private void writeText(Object[] cells, char[] codes) throws IOException {
    int size = writeDictionary(cells);
    int absent = size < cells.length ? Arrays.asList(cells).indexOf(null) : size;
    int bits = BytesUtils.getWidthFromMaxInt(size);
    RunLengthBitPackingHybridEncoder indices =
        new RunLengthBitPackingHybridEncoder(bits, 1024, BUFFER, new HeapByteBufferAllocator());
    for (char code : codes) {
      presence.writeInteger(code == absent ? 0 : 1);
      if (code == absent) {
        statistics.incrementNumNulls();
      } else {
        indices.writeInt(code < absent ? code : code - 1);
      }
    }
    if (size == 0) {
      write(codes.length, BytesInput.empty(), Encoding.PLAIN);
    } else {
      write(
          codes.length,
          BytesInput.concat(BytesInput.from(new byte[] {(byte) bits}), indices.toBytes()),
          Encoding.RLE_DICTIONARY);
    }
  }

  /** Returns its size. An empty one is not written. */
  private int writeDictionary(Object[] cells) throws IOException {
    int size = 0;
    for (Object cell : cells) {
      if (cell != null) {
        Binary text =
            Binary.fromConstantByteArray(((String) cell).getBytes(StandardCharsets.UTF_8));
        plain.writeBytes(text);
        statistics.updateStats(text);
        size++;
      }
    }
    if (size > 0) {
      BytesInput page = plain.getBytes();
      file.writeDictionaryPage(
          new DictionaryPage(compressed(page), (int) page.size(), size, Encoding.PLAIN));
    }
    return size;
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
