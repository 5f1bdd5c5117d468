package prestoml.data.distribution;

import java.io.Serializable;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.feature.Domain;
import prestoml.model.Bins;

/** Reads a gauge from batches, each distinct cell once. */
record GaugeReader(Gauge gauge, Bins bins, BatchValues values) implements Serializable {
  /**
   * One batch.
   *
   * @param byCode the marks of the rows that have each code; null where their cell is missing
   */
  record Marks(char[] codes, Gauge.Mark[][] byCode) {}

  Marks read(ColumnBatch batch) {
    char[] codes = values.codes(batch);
    int[] firstRows = BatchValues.firstRows(codes);
    Gauge.Mark[][] byCode = new Gauge.Mark[firstRows.length][];
    for (int code = 0; code < byCode.length; code++) {
      Object[] own = values.at(batch, firstRows[code]);
      byCode[code] = Domain.Gaps.isGap(own[0]) ? null : gauge.read(own, bins);
    }
    return new Marks(codes, byCode);
  }
}
