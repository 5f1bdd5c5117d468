package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.feature.Domain;
import prestoml.model.Bins;

/** Reads a gauge from batches, each distinct cell once. */
record GaugeReader(Gauge gauge, Bins bins, BatchValues values) implements Serializable {
  /** Each row's marks, or null where its cell is missing. */
  Gauge.Mark[][] read(ColumnBatch batch) {
    char[] codes = values.codes(batch);
    Gauge.Mark[][] byCode =
        Arrays.stream(BatchValues.firstRows(codes))
            .mapToObj(row -> values.at(batch, row))
            .map(
                own ->
                    Domain.Gaps.isGap(own[0])
                        ? null
                        : gauge.read(own, bins).toArray(Gauge.Mark[]::new))
            .toArray(Gauge.Mark[][]::new);
    Gauge.Mark[][] marks = new Gauge.Mark[codes.length][];
    Arrays.setAll(marks, row -> byCode[codes[row]]);
    return marks;
  }
}
