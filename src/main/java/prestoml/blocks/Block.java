package prestoml.blocks;

/**
 * Some rows, grouped by stage.
 *
 * @param stageStarts stage s holds the rows from {@code stageStarts[s]} up to {@code stageStarts[s
 *     + 1]}; stages past the block's deepest are left off
 * @param weights null when all are 1
 * @param offsets added to every linear predictor of a row; null when all are 0
 * @param folds each row's fold, or the first of them for a count; null when not tuning
 * @param numFeatures the length of the user's vectors
 * @param fingerprint a {@link Fingerprint} of the original rows
 * @param counted the boundaries at which the rows count
 */
public record Block(
    int[] stageStarts,
    Rows rows,
    double[] weights,
    double[] offsets,
    byte[] folds,
    int numFeatures,
    long fingerprint,
    BoundaryRange counted) {

  /** The number of rows. */
  public int size() {
    return stageStarts[stages()];
  }

  /** A stage's first row. */
  public int from(int stage) {
    return stageStarts[stage];
  }

  /** The row after a stage's last. */
  public int to(int stage) {
    return stageStarts[stage + 1];
  }

  /** One more than the deepest stage in the block. */
  public int stages() {
    return stageStarts.length - 1;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public double offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  /** Adds an intercept, and each row's offset, to some rows' values. */
  public void addOffsets(double intercept, int from, int to, double[] values) {
    for (int row = from; row < to; row++) {
      values[row] += intercept;
    }
    for (int row = from; offsets != null && row < to; row++) {
      values[row] += offsets[row];
    }
  }

  /** The block in the numbering and origin of {@code columns}. */
  public Block recode(Columns columns) {
    return new Block(
        stageStarts,
        rows.recode(columns),
        weights,
        offsets,
        folds,
        numFeatures,
        fingerprint,
        counted);
  }

  /** The bytes that the block's arrays take, at most. */
  public long bytes() {
    return rows.bytes() + (offsets == null ? 13L : 21L) * size();
  }

  /** The block as primitive arrays only, which any serializer takes without registration. */
  public Object[] toArrays() {
    long[] header = {numFeatures, fingerprint, counted.from(), counted.to()};
    return new Object[] {header, stageStarts, weights, folds, rows.toArrays(), offsets};
  }

  /** The inverse of {@link #toArrays}; copies nothing. */
  public static Block fromArrays(Object[] arrays) {
    long[] header = (long[]) arrays[0];
    Object[] own = (Object[]) arrays[4];
    Rows rows =
        own[0] instanceof double[] values
            ? new DenseRows((int) header[0], values)
            : own[0] instanceof int[] ? SparseRows.fromArrays(own) : CodedRows.fromArrays(own);
    return new Block(
        (int[]) arrays[1],
        rows,
        (double[]) arrays[2],
        (double[]) arrays[5],
        (byte[]) arrays[3],
        (int) header[0],
        header[1],
        new BoundaryRange((int) header[2], (int) header[3]));
  }
}
