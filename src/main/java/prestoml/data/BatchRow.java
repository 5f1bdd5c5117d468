package prestoml.data;

/** One row on its way into a batch. */
public interface BatchRow {
  /** Adds one cell to each builder. */
  void addTo(ColumnBuilder[] builders);
}
