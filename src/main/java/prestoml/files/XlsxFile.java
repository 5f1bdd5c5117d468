package prestoml.files;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import prestoml.parse.Cells;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** Reads the cells of a workbook, on the driver. */
final class XlsxFile {
  static final int MOST_BYTES = 50 << 20;
  private static final long MOST_UNPACKED_BYTES = 500 << 20;
  private static final long MOST_CELLS = 5_000_000;

  /** What a spreadsheet shows of a number at most. */
  private static final MathContext DIGITS = new MathContext(15);

  /** A row that is not blank. Its cells are BigDecimal, String or null. */
  record Line(int number, List<Object> cells) {
    List<String> texts() {
      return cells.stream().map(Line::text).toList();
    }

    private static String text(Object cell) {
      return cell instanceof BigDecimal value ? value.toPlainString() : Objects.toString(cell, "");
    }
  }

  private final String name;
  private long cells;

  private XlsxFile(String name) {
    this.name = name;
  }

  /** The lines of each visible sheet, or of the one that is named. */
  @SuppressWarnings("deprecation") // Spark 3.5's commons-compress has no builder.
  static Map<String, List<Line>> read(byte[] bytes, String name, Optional<String> only) {
    if (bytes.length > MOST_BYTES) {
      throw tooLarge(name);
    }
    try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
      checkUnpackedSize(zip, name);
      try (ReadableWorkbook book =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false))) {
        return new XlsxFile(name).read(book, zip, only);
      }
    } catch (IOException | RuntimeException e) {
      throw e instanceof BadInputException known
          ? known
          : new BadInputException(
              "Cannot read " + name + " as a workbook: " + Cells.printable(Failures.firstLine(e)));
    }
  }

  private static BadInputException tooLarge(String name) {
    return new BadInputException(
        name
            + " is too large a workbook: the limits are 50 MB, 500 MB unpacked, and 5,000,000 cells. Save its sheet as CSV.");
  }

  /** By the bytes that come out, since the sizes that an archive declares may be false. */
  private static void checkUnpackedSize(ZipFile zip, String name) throws IOException {
    long left = MOST_UNPACKED_BYTES;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      try (InputStream in = zip.getInputStream(entry)) {
        for (int read; (read = in.read(buffer)) > 0; left -= read) {
          if (left < 0) {
            throw tooLarge(name);
          }
        }
      }
    }
  }

  private Map<String, List<Line>> read(ReadableWorkbook book, ZipFile zip, Optional<String> only)
      throws IOException {
    Map<String, List<Line>> sheets = new LinkedHashMap<>();
    for (Sheet sheet : book.getSheets().toList()) {
      if (only.map(sheet.getName()::equalsIgnoreCase)
          .orElse(sheet.getVisibility() == SheetVisibility.VISIBLE)) {
        try (Stream<Row> rows = sheet.openStream()) {
          List<Line> lines = rows.map(this::line).filter(line -> !line.cells.isEmpty()).toList();
          List<CellRangeAddress> merged = MergedCells.of(zip, sheet.getId(), MOST_CELLS);
          long filled = 0;
          for (CellRangeAddress range : merged) {
            int height = Math.min(lines.size(), range.getLastRow() - range.getFirstRow());
            filled += (range.getFirstColumn() + 1L) * height;
          }
          if (filled > 10 * MOST_CELLS) {
            throw tooLarge(name);
          }
          MergedCells.fill(lines, merged);
          sheets.put(sheet.getName(), lines);
        }
      }
    }
    if (sheets.isEmpty()) {
      throw new BadInputException(
          "%s has no sheet %s. Its sheets are %s.",
          name,
          only.map(Cells::quote).orElse("to read"),
          Schemas.list(book.getSheets().map(Sheet::getName).toList()));
    }
    return sheets;
  }

  private Line line(Row row) {
    List<Object> values = new ArrayList<>();
    row.forEach(cell -> values.add(cell == null ? null : value(cell)));
    while (!values.isEmpty() && Cells.text(values.get(values.size() - 1)).isEmpty()) {
      values.remove(values.size() - 1);
    }
    cells += values.size();
    if (cells > MOST_CELLS) {
      throw tooLarge(name);
    }
    return new Line(row.getRowNum(), values);
  }

  private Object value(Cell cell) {
    if (cell.getType() == CellType.FORMULA
        && (cell.getValue() == null || cell.getRawValue() == null)) {
      throw new BadInputException(
          "Cell %s of %s has a formula that was never computed. Open the workbook in a spreadsheet and save it.",
          cell.getAddress(), name);
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return cell.getType() == CellType.EMPTY
          ? null
          : cell.getType() == CellType.ERROR
              ? cell.getRawValue()
              : Objects.toString(cell.getValue(), null);
    }
    if (Math.abs((long) number.precision() - number.scale()) > Double.MAX_EXPONENT / 3) {
      return number.toString();
    }
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format =
        Objects.toString(cell.getDataFormatString(), "")
            .replaceAll("\"[^\"]*\"|\\[\\$?[^\\]hms][^\\]]*]|\\\\.", "")
            .toLowerCase(Locale.ROOT);
    boolean day =
        (id >= 14 && id <= 17)
            || id == 22
            || (id >= 27 && id <= 31)
            || (format.matches("[^#]*[dy][^#]*") && !format.contains("general"));
    boolean clock =
        (id >= 18 && id <= 22)
            || (format.contains("h") && format.contains(":") && !format.contains("["));
    if (day || (clock && number.doubleValue() < 1)) {
      // A spreadsheet's times are good to a millisecond or so.
      LocalDateTime time = cell.asDate().plusNanos(500_000_000).withNano(0);
      return (!day
              ? DateTimeFormatter.ISO_LOCAL_TIME
              : clock || number.stripTrailingZeros().scale() > 0
                  ? DateTimeFormatter.ISO_LOCAL_DATE_TIME
                  : DateTimeFormatter.ISO_LOCAL_DATE)
          .format(time);
    }
    BigDecimal shown =
        (number.stripTrailingZeros().scale() > 0 ? number.round(DIGITS) : number)
            .stripTrailingZeros();
    // A code such as a postal one is a number shown with zeros in front.
    return format.matches("00+") && shown.signum() >= 0 && shown.scale() <= 0
        ? "0".repeat(Math.max(0, format.length() - shown.toPlainString().length()))
            + shown.toPlainString()
        : shown;
  }
}
