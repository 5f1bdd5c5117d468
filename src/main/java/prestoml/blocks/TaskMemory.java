package prestoml.blocks;

import java.io.Serializable;

/** The heap that one task can count on. It sizes whatever a task holds at one time. */
public record TaskMemory(long bytes) implements Serializable {
  /** Enough for everything at its full size. */
  public static final TaskMemory AMPLE = new TaskMemory(2304L << 20);

  /** The part of a full size that suits this much memory. */
  public int scaled(int full) {
    return (int) (full * Math.max(1.0 / 32, Math.min(1, (double) bytes / (double) AMPLE.bytes)));
  }
}
