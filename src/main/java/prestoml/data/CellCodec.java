package prestoml.data;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import prestoml.util.Features;

/**
 * Cells as bytes, which any serializer takes and which cost the garbage collector nothing. A cell
 * comes back as whatever {@link Cells} reads in the same way: most types are only ever read as
 * text.
 */
final class CellCodec {
  private static final byte NULL = 0;
  static final byte TEXT = 1;
  private static final byte WHOLE = 2;
  private static final byte DOUBLE = 3;
  private static final byte FLOAT = 4;
  private static final byte DECIMAL = 5;
  private static final byte DENSE = 6;
  private static final byte SPARSE = 7;
  private static final byte TIME = 8;

  /** The kind and the length. */
  private static final int TEXT_HEADER = 1 + Integer.BYTES;

  /** Where the first cell starts, after the count. */
  static final int FIRST = Integer.BYTES;

  private ByteBuffer bytes = ByteBuffer.allocate(256).putInt(0);
  private int count;

  /** Appends a {@link RawRows#plain} cell. */
  void add(Object cell) {
    if (cell == null) {
      start(NULL, 0);
    } else if (cell instanceof Double value) {
      start(DOUBLE, Double.BYTES).putDouble(value);
    } else if (cell instanceof Float value) {
      start(FLOAT, Float.BYTES).putFloat(value);
    } else if (cell instanceof Number value && !(cell instanceof BigDecimal)) {
      start(WHOLE, Long.BYTES).putLong(value.longValue());
    } else if (cell instanceof Timestamp stamp) {
      Instant time = stamp.toInstant();
      start(TIME, Long.BYTES + Integer.BYTES).putLong(time.getEpochSecond()).putInt(time.getNano());
    } else if (cell instanceof double[] values) {
      start(DENSE, Integer.BYTES + Double.BYTES * values.length);
      put(values);
    } else if (cell instanceof Features vector) {
      start(SPARSE, 2 * Integer.BYTES + (Integer.BYTES + Double.BYTES) * vector.values().length)
          .putInt(vector.size());
      put(vector.values());
      Arrays.stream(vector.indices()).forEach(bytes::putInt);
    } else {
      byte[] text =
          (cell instanceof byte[] binary ? HexFormat.of().formatHex(binary) : cell.toString())
              .getBytes(StandardCharsets.UTF_8);
      start(cell instanceof BigDecimal ? DECIMAL : TEXT, Integer.BYTES + text.length)
          .putInt(text.length)
          .put(text);
    }
  }

  void addText(byte[] text, int from, int to) {
    start(TEXT, Integer.BYTES + to - from).putInt(to - from).put(text, from, to - from);
  }

  /** Where the next cell will start. */
  int end() {
    return bytes.position();
  }

  /** Takes back the last cell, which starts here. */
  void dropLast(int start) {
    bytes.position(start);
    count--;
  }

  /** The cells so far, each from its kind on. Adding one may replace the array. */
  byte[] array() {
    return bytes.array();
  }

  /** Where the content of the cell that starts here begins. A text's is its characters. */
  int content(int start) {
    return start + (bytes.get(start) == TEXT ? TEXT_HEADER : 1);
  }

  private ByteBuffer start(byte kind, int length) {
    if (bytes.remaining() <= length) {
      bytes = ByteBuffer.allocate(2 * bytes.capacity() + length).put(bytes.flip());
    }
    count++;
    return bytes.put(kind);
  }

  private void put(double[] values) {
    bytes.putInt(values.length);
    for (double value : values) {
      bytes.putDouble(value);
    }
  }

  int count() {
    return count;
  }

  byte[] toBytes() {
    byte[] packed = new byte[bytes.position()];
    bytes.putInt(0, count).get(0, packed);
    return packed;
  }

  static Object[] read(byte[] packed) {
    ByteBuffer in = ByteBuffer.wrap(packed);
    Object[] cells = new Object[in.getInt()];
    for (int i = 0; i < cells.length; i++) {
      cells[i] =
          switch (in.get()) {
            case TEXT -> text(in, packed);
            case WHOLE -> in.getLong();
            case DOUBLE -> in.getDouble();
            case FLOAT -> in.getFloat();
            case DECIMAL -> new BigDecimal(text(in, packed));
            case TIME -> Timestamp.from(Instant.ofEpochSecond(in.getLong(), in.getInt()));
            case DENSE -> doubles(in);
            case SPARSE -> sparse(in);
            default -> null;
          };
    }
    return cells;
  }

  private static String text(ByteBuffer in, byte[] packed) {
    int length = in.getInt();
    in.position(in.position() + length);
    return new String(packed, in.position() - length, length, StandardCharsets.UTF_8);
  }

  private static double[] doubles(ByteBuffer in) {
    double[] values = new double[in.getInt()];
    Arrays.setAll(values, i -> in.getDouble());
    return values;
  }

  private static Features sparse(ByteBuffer in) {
    int size = in.getInt();
    double[] values = doubles(in);
    int[] indices = new int[values.length];
    Arrays.setAll(indices, i -> in.getInt());
    return new Features(size, indices, values);
  }
}
