package prestoml.blocks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import prestoml.util.Features;

/** Packs rows into one block of {@link CodedRows}. */
public final class CodedBlock {
  private final Stops stops;
  private final List<FieldRows> fields = new ArrayList<>();

  /** For each stop, the sum of its entries' fingerprints. */
  private final long[] hashes;

  private long valueCount;

  /**
   * Some features that no other field has.
   *
   * @param codes for each row, a number under that of the rows; rows that share it share the
   *     features
   * @param ofRow a row's features
   */
  public record Field(char[] codes, IntFunction<Features> ofRow) {
    /** How many codes are in use, if they count up from zero. */
    public int distinct() {
      int largest = 0;
      for (char code : codes) {
        largest = Math.max(largest, code);
      }
      return largest + 1;
    }
  }

  private CodedBlock(Stops stops) {
    this.stops = stops;
    hashes = new long[stops.rows().length];
  }

  /**
   * The block has a row for each stop, and there must be one. The folds and the offsets are by row,
   * or null.
   */
  public static Block of(
      Stops stops, List<Field> fields, int numFeatures, byte[] folds, double[] offsets) {
    CodedBlock block = new CodedBlock(stops);
    fields.forEach(block::add);
    return block.pack(numFeatures, folds, offsets);
  }

  /**
   * Only entries that some stop has are made, so that the block holds no feature without weight.
   */
  private void add(Field field) {
    int[] rows = stops.rows();
    List<Observation> entries = new ArrayList<>();
    char[] codes = new char[rows.length];
    // By the field's code: one more than the entry's code, its number of values, and its
    // fingerprint.
    int[] known = new int[field.distinct()];
    int[] lengths = new int[known.length];
    long[] entryHashes = new long[known.length];
    for (int stop = 0; stop < rows.length; stop++) {
      char code = field.codes[rows[stop]];
      if (known[code] == 0) {
        Features features = field.ofRow.apply(rows[stop]);
        Observation entry =
            new Observation(0, 1, -1, features.size(), features.indices(), features.values());
        entries.add(entry);
        known[code] = entries.size();
        lengths[code] = features.values().length;
        entryHashes[code] = Fingerprint.of(features.indices(), features.values());
      }
      codes[stop] = (char) (known[code] - 1);
      valueCount += lengths[code];
      hashes[stop] += entryHashes[code];
    }
    fields.add(
        new FieldRows(SparseRows.of(entries.toArray(Observation[]::new)), entries.size(), codes));
  }

  private Block pack(int numFeatures, byte[] rowFolds, double[] rowOffsets) {
    double[] offsets =
        rowOffsets == null
            ? null
            : Arrays.stream(stops.rows()).mapToDouble(row -> rowOffsets[row]).toArray();
    byte[] folds = rowFolds == null ? null : new byte[stops.rows().length];
    for (int stop = 0; folds != null && stop < folds.length; stop++) {
      folds[stop] = rowFolds[stops.rows()[stop]];
    }
    long fingerprint = 0;
    for (int stage = 0; stage < stops.stages(); stage++) {
      for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
        fingerprint +=
            Fingerprint.ofRow(
                hashes[stop],
                stage,
                -1,
                stops.weights()[stop],
                offsets == null ? 0 : offsets[stop]);
      }
    }
    return new Block(
        stops.stageStarts(),
        new CodedRows(fields, valueCount),
        Arrays.stream(stops.weights()).allMatch(weight -> weight == 1) ? null : stops.weights(),
        offsets,
        folds,
        numFeatures,
        fingerprint,
        stops.counted());
  }
}
