package prestoml.train;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import prestoml.blocks.Fingerprint;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.data.RowTimes;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.Outcomes;
import prestoml.data.plan.Constants;
import prestoml.data.profile.TimeColumn;
import prestoml.feature.FeatureMap;
import prestoml.model.SeenRows;
import prestoml.parse.CellSource;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.sql.Failures;
import prestoml.util.Features;
import prestoml.util.Hashing;

/** What tells a table's rows from those of another fit: a fingerprint, and their latest times. */
final class RowTrace implements Serializable {
  /** Of the values that the model reads, so it ignores the rows' order and their file's format. */
  private long fingerprint;

  private final long[] latest;

  /** The rows that count at some boundary. */
  private long counted;

  /** Those of them that are no later than the earlier fits' latest. */
  private long early;

  private RowTrace(int boundaries) {
    latest = new long[boundaries];
    Arrays.fill(latest, RowTimes.NONE);
  }

  /**
   * One input's part in a row's hash.
   *
   * @param constant the value that has no part, or null. A column that joins the model later thus
   *     leaves the fingerprints of earlier rows as they were
   */
  private record Input(CellSource source, int position, Object constant) implements Serializable {
    long hash(Object cell) {
      Object value = source.value(cell);
      if (value.equals(constant)) {
        return 0;
      }
      long own =
          value instanceof Features vector
              ? Fingerprint.of(vector.indices(), vector.values())
              : value instanceof Double number
                  ? Double.doubleToLongBits(number + 0.0)
                  : Hashing.mix(value.toString());
      return Hashing.mix(own + source.column().hashCode());
    }
  }

  /** One job. {@code features} read the table's cells as it writes them. */
  static RowTrace of(
      ProfiledTable profiled, FeatureMap features, Optional<RowTimes> times, SeenRows earlier) {
    List<String> columns = profiled.batches().columns();
    Input[] inputs =
        Stream.concat(features.inputs().stream(), features.offset().stream())
            .map(
                source ->
                    new Input(
                        source,
                        columns.indexOf(source.column()),
                        Optional.ofNullable(earlier.constants().get(source.column()))
                            .map(cell -> Constants.value(source, cell))
                            .orElse(null)))
            .toArray(Input[]::new);
    Outcomes outcomes = profiled.outcomes();
    RowTimes reader = times.orElse(null);
    long until = earlier.until() == null ? RowTimes.NONE : earlier.until()[0];
    int boundaries = profiled.stages().size() - 1;
    return Failures.unwrapped(
        () ->
            ByteJobs.aggregate(
                profiled.batches().rdd(),
                RowTrace.class,
                () -> new RowTrace(boundaries),
                (sum, batch) ->
                    sum.add(
                        outcomes.read(batch).stops(),
                        hashes(batch, inputs),
                        reader == null ? null : reader.of(batch),
                        until),
                RowTrace::merge));
  }

  private static long[] hashes(ColumnBatch batch, Input[] inputs) {
    long[] hashes = new long[batch.rows()];
    for (Input input : inputs) {
      long[] byCode = Arrays.stream(batch.cells(input.position)).mapToLong(input::hash).toArray();
      char[] codes = batch.codes(input.position);
      Arrays.setAll(hashes, row -> hashes[row] + byCode[codes[row]]);
    }
    return hashes;
  }

  private void add(List<Stops> all, long[] hashes, long[] times, long until) {
    BitSet rows = new BitSet();
    for (Stops stops : all) {
      for (int stage = 0; stage < stops.stages(); stage++) {
        for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
          int row = stops.rows()[stop];
          rows.set(row);
          fingerprint +=
              Hashing.mix(
                  hashes[row]
                      + Hashing.mix(stage + Double.doubleToLongBits(stops.weights()[stop])));
          for (int k = 0; times != null && k < stops.counted().end(latest.length); k++) {
            latest[k] = Math.max(latest[k], times[row]);
          }
        }
      }
    }
    counted += rows.cardinality();
    early +=
        times == null
            ? 0
            : rows.stream()
                .filter(row -> times[row] != RowTimes.NONE && times[row] <= until)
                .count();
  }

  private RowTrace merge(RowTrace other) {
    fingerprint += other.fingerprint;
    Arrays.setAll(latest, k -> Math.max(latest[k], other.latest[k]));
    counted += other.counted;
    early += other.early;
    return this;
  }

  boolean repeats(SeenRows earlier) {
    return earlier.fingerprints().contains(fingerprint);
  }

  long counted() {
    return counted;
  }

  long early() {
    return early;
  }

  /** What a model remembers once it has these rows too. */
  SeenRows after(SeenRows earlier, Optional<RowTimes> times, Map<String, Double> gaps) {
    return earlier.plus(
        fingerprint,
        times.map(RowTimes::column).orElse(null),
        times.isPresent() ? latest : null,
        gaps);
  }

  /** The reader of a column of times. Empty if the table lacks it, or its cells leave a doubt. */
  static Optional<RowTimes> times(ProfiledTable profiled, String column, List<CellSource> inputs) {
    return Optional.of(column)
        .filter(profiled.profile().names()::contains)
        .flatMap(own -> new TimeColumn(profiled.profile(), own).readingBy(inputs))
        .map(format -> new RowTimes(column, profiled.batches().columns().indexOf(column), format));
  }
}
