package prestoml.transform;

import java.nio.ByteBuffer;
import java.util.Arrays;
import prestoml.util.Features;

/**
 * A row's log-odds, and perhaps its features. Bytes pass between Spark's functions untouched, where
 * a vector would be converted at every step.
 */
record PackedRow(byte[] bytes) {
  private static final int ENTRY = Integer.BYTES + Double.BYTES;

  /** {@code row} is null if nothing will ask for it. */
  static byte[] pack(double[] logOdds, Features row) {
    int entries = row == null ? 0 : 1 + row.values().length;
    ByteBuffer out =
        ByteBuffer.allocate(Integer.BYTES + Double.BYTES * logOdds.length + ENTRY * entries);
    out.putInt(logOdds.length);
    for (double value : logOdds) {
      out.putDouble(value);
    }
    if (row != null) {
      out.putInt(row.size()).putDouble(row.offset());
      for (int i = 0; i < row.values().length; i++) {
        out.putInt(row.indices()[i]).putDouble(row.values()[i]);
      }
    }
    return out.array();
  }

  double[] logOdds() {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    double[] logOdds = new double[in.getInt()];
    Arrays.setAll(logOdds, k -> in.getDouble());
    return logOdds;
  }

  Features features() {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    in.position(Integer.BYTES + Double.BYTES * in.getInt());
    int size = in.getInt();
    double offset = in.getDouble();
    Features.Builder row = new Features.Builder(in.remaining() / ENTRY);
    while (in.hasRemaining()) {
      row.add(in.getInt(), in.getDouble());
    }
    return row.build(size, offset);
  }
}
