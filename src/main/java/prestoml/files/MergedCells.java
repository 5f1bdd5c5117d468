package prestoml.files;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import prestoml.util.Checks;

/** The cells of a workbook that span several rows, which its file leaves empty below the first. */
final class MergedCells {

  private MergedCells() {}

  /** Its first column, from 0, and its rows as they are numbered. */
  record Range(int column, int top, int bottom) {
    /** From a reference such as A2:B5. Empty if it lies within one row. */
    static Optional<Range> of(String reference) {
      String[] ends = reference.split(":", -1);
      return Optional.of(
              new Range(MergedCells.column(ends[0]), row(ends[0]), row(ends[ends.length - 1])))
          .filter(range -> range.bottom > range.top);
    }
  }

  /** Of an address such as B30, from 0. */
  static int column(String address) {
    int column = 0;
    for (int i = 0; i < address.length() && Character.isLetter(address.charAt(i)); i++) {
      column = 26 * column + Character.toUpperCase(address.charAt(i)) - 'A' + 1;
      Checks.require(i < 3 && address.charAt(i) < 0x80, "a cell's address is out of range");
    }
    Checks.require(column > 0, "a cell's address has no column");
    return column - 1;
  }

  private static int row(String address) {
    return Integer.parseInt(address.replaceFirst("^\\p{Alpha}+", ""));
  }

  /** At most how many cells {@link #fill} makes. */
  static long work(List<XlsxFile.Line> lines, List<Range> ranges) {
    return ranges.stream()
        .mapToLong(range -> (range.column + 1L) * Math.min(lines.size(), range.bottom - range.top))
        .sum();
  }

  /**
   * Gives each row the labels that are merged over it. A number is a label only among the first
   * columns: further right it may be a count, which must not be repeated.
   */
  static void fill(List<XlsxFile.Line> lines, List<Range> ranges) {
    TreeMap<Integer, List<Object>> rows = new TreeMap<>();
    lines.forEach(line -> rows.put(line.number(), line.cells()));

    int labels = lines.stream().mapToInt(MergedCells::indent).min().orElse(0);
    for (Range range : ranges.stream().sorted(Comparator.comparingInt(Range::column)).toList()) {
      int column = range.column;
      labels += column == labels ? 1 : 0;
      List<Object> top = rows.getOrDefault(range.top, List.of());
      Object label = column < top.size() ? top.get(column) : null;
      if (label instanceof String || (label != null && column < labels)) {
        for (List<Object> cells : rows.subMap(range.top, false, range.bottom, true).values()) {
          cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), null));
          cells.set(column, label);
        }
      }
    }
  }

  private static int indent(XlsxFile.Line line) {
    return (int) line.cells().stream().takeWhile(Objects::isNull).count();
  }
}
