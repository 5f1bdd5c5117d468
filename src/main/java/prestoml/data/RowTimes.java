package prestoml.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.parse.Moment;
import prestoml.parse.TimeFormat;

/**
 * Reads the rows' times from batches.
 *
 * @param position of the column in a batch
 */
public record RowTimes(String column, int position, TimeFormat format) implements Serializable {
  /** In place of a time, for a cell that names no day. */
  public static final long NONE = Long.MIN_VALUE;

  /** Each row's, in microseconds since 1970. */
  public long[] of(ColumnBatch batch) {
    long[] byCode = Arrays.stream(batch.cells(position)).mapToLong(this::micros).toArray();
    char[] codes = batch.codes(position);
    return IntStream.range(0, codes.length).mapToLong(row -> byCode[codes[row]]).toArray();
  }

  private long micros(Object cell) {
    Moment time = Cells.isMissingNumber(cell) ? null : format.require(cell, column);
    // Times near 1970 may be counted from the start of the log, but those near 9999 mean never.
    return time == null
            || time.day() == null
            || (time.isPlaceholder() && time.day().getYear() > 1970)
        ? NONE
        : time.micros(format.zoneId());
  }
}
