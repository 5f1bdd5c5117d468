package prestoml.spark.exec;

import java.io.Serializable;
import prestoml.blocks.Fingerprint;

/**
 * What some {@link CheckedCache} hold.
 *
 * @param numbers how many numbers went into the fingerprint
 * @param largest the bytes of the largest piece
 */
public record Tally(
    long pieces, long rows, long numbers, long bytes, long largest, long fingerprint)
    implements Serializable {
  static final Tally NONE = new Tally(0, 0, 0, 0, 0, 0);

  /** That of one piece, whose size is yet to be measured. */
  public static Tally of(long rows, long numbers, long fingerprint) {
    return new Tally(1, rows, numbers, 0, 0, fingerprint);
  }

  Tally sized(long size) {
    return new Tally(pieces, rows, numbers, size, size, fingerprint);
  }

  Tally plus(Tally other) {
    return new Tally(
        pieces + other.pieces,
        rows + other.rows,
        numbers + other.numbers,
        bytes + other.bytes,
        Math.max(largest, other.largest),
        fingerprint + other.fingerprint);
  }

  /** Whether both hold the same rows, but for their order and last digits. */
  boolean agrees(Tally other) {
    return rows == other.rows && Fingerprint.agree(fingerprint, other.fingerprint, numbers);
  }
}
