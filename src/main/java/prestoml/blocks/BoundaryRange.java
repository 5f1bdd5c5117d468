package prestoml.blocks;

import java.io.Serializable;

/**
 * The boundaries at which some rows count, from {@code from} up to but not including {@code to}. At
 * later ones their windows are still open, and at earlier ones an earlier fit has counted them.
 * Only the reach loss can take less than all.
 */
public record BoundaryRange(int from, int to) implements Serializable, Comparable<BoundaryRange> {
  /** In place of a number of closed boundaries, when the outcome is known at them all. */
  public static final int ALL_CLOSED = Integer.MAX_VALUE;

  public static final BoundaryRange ALL = new BoundaryRange(0, ALL_CLOSED);

  public boolean has(int boundary) {
    return from <= boundary && boundary < to;
  }

  /** The end of the range among so many boundaries. */
  public int end(int boundaries) {
    return Math.min(to, boundaries);
  }

  /** Whether it reaches the last boundary, which each journey does in one fit only. */
  public boolean isClosed() {
    return to == ALL_CLOSED;
  }

  /** {@link #ALL} comes first. */
  @Override
  public int compareTo(BoundaryRange other) {
    return from != other.from ? Integer.compare(from, other.from) : Integer.compare(other.to, to);
  }
}
