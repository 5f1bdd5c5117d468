package prestoml.data;

/** One row on its way into a sheet. */
public interface SheetRow {
  /** Adds one cell to each strip. */
  void addTo(Strip[] strips);
}
