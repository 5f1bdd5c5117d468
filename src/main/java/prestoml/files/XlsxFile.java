package prestoml.files;

import static prestoml.files.XlsxParts.attribute;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import prestoml.parse.Cells;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** Reads the cells of a workbook, on the driver. */
final class XlsxFile {
  static final int MOST_BYTES = 50 << 20;
  private static final long MOST_UNPACKED_BYTES = 500 << 20;
  private static final long MOST_CELLS = 5_000_000;

  /** A row that is not blank. Its cells are BigDecimal, String or null. */
  record Line(int number, List<Object> cells) {
    List<String> texts() {
      return cells.stream().map(Line::text).toList();
    }

    private static String text(Object cell) {
      return cell instanceof BigDecimal value ? value.toPlainString() : Objects.toString(cell, "");
    }
  }

  private record Sheet(String name, String id, boolean visible) {}

  private final String name;
  private final XlsxParts parts;
  private final List<String> strings = new ArrayList<>();
  private final List<CellFormat> styles = new ArrayList<>();
  private boolean from1904;

  /**
   * Whether the writer left the formulas for a spreadsheet to compute, and none has shown a value
   * yet.
   */
  private boolean uncomputed;

  private String zeroFormula;

  private int row;
  private long cells;

  private XlsxFile(String name, XlsxParts parts) {
    this.name = name;
    this.parts = parts;
  }

  /** The lines of each visible sheet, or of the one that is named. */
  @SuppressWarnings("deprecation") // Spark 3.5's commons-compress has no builder.
  static Map<String, List<Line>> read(byte[] bytes, String name, Optional<String> only) {
    if (bytes.length > MOST_BYTES) {
      throw tooLarge(name);
    }
    try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
      checkEntries(zip, name);
      return new XlsxFile(name, new XlsxParts(zip)).sheets(only);
    } catch (IOException | RuntimeException e) {
      throw BadInputException.of(
          e, "Cannot read " + name + " as a workbook: " + Cells.printable(Failures.firstLine(e)));
    }
  }

  private static BadInputException tooLarge(String name) {
    return new BadInputException(
        name
            + " is too large a workbook: the limits are 50 MB, 500 MB unpacked, and 5,000,000 cells. Save its sheet as CSV.");
  }

  /** By the bytes that come out, since the sizes that an archive declares may be false. */
  private static void checkEntries(ZipFile zip, String name) throws IOException {
    long left = MOST_UNPACKED_BYTES;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
        for (int read; (read = in.read(buffer)) > 0; left -= read) {
          if (left < 0) {
            throw tooLarge(name);
          }
        }
        if (in.getChecksum().getValue() != entry.getCrc()) {
          throw new IOException(entry.getName() + " is damaged");
        }
      }
    }
  }

  private Map<String, List<Line>> sheets(Optional<String> only) throws IOException {
    String book = part(parts.relations(""), "officeDocument", "xl/workbook.xml");
    List<Sheet> listed = new ArrayList<>();
    require(
        book,
        xml -> {
          if (xml.getLocalName().equals("workbookPr")) {
            from1904 |= attribute(xml, "date1904").matches("1|true");
          } else if (xml.getLocalName().equals("calcPr")) {
            uncomputed = attribute(xml, "fullCalcOnLoad").matches("1|true");
          } else if (xml.getLocalName().equals("sheet")) {
            listed.add(
                new Sheet(
                    XlsxParts.unescaped(attribute(xml, "name")),
                    attribute(xml, "id"),
                    attribute(xml, "state").matches("|visible")));
          }
        });
    List<XlsxParts.Relation> relations = parts.relations(book);
    parts.visit(
        part(relations, "sharedStrings", "xl/sharedStrings.xml"),
        xml -> {
          if (xml.getLocalName().equals("si")) {
            strings.add(XlsxParts.text(xml));
            count(strings.size());
          }
        });
    readStyles(part(relations, "styles", "xl/styles.xml"));

    Map<String, List<Line>> sheets = new LinkedHashMap<>();
    for (Sheet sheet : listed) {
      if (only.map(sheet.name::equalsIgnoreCase).orElse(sheet.visible)) {
        sheets.put(
            sheet.name,
            lines(
                relations.stream()
                    .filter(own -> own.id().equals(sheet.id))
                    .map(XlsxParts.Relation::part)
                    .findFirst()
                    .orElse("sheet " + sheet.name)));
      }
    }
    if (uncomputed && zeroFormula != null) {
      throw neverComputed(zeroFormula);
    }
    if (sheets.isEmpty()) {
      throw new BadInputException(
          "%s has no sheet %s. Its sheets are %s.",
          name,
          only.map(Cells::quote).orElse("to read"),
          Schemas.list(listed.stream().map(Sheet::name).toList()));
    }
    return sheets;
  }

  private static String part(List<XlsxParts.Relation> relations, String kind, String usual) {
    return relations.stream()
        .filter(own -> own.kind().equals(kind))
        .map(XlsxParts.Relation::part)
        .findFirst()
        .orElse(usual);
  }

  private void require(String part, XlsxParts.Visitor visitor) throws IOException {
    if (!parts.visit(part, visitor)) {
      throw new IOException(part + " is missing");
    }
  }

  private void count(long things) {
    if (things > MOST_CELLS) {
      throw tooLarge(name);
    }
  }

  private void readStyles(String part) throws IOException {
    Map<String, String> codes = new HashMap<>();
    parts.visit(
        part,
        xml -> {
          if (xml.getLocalName().equals("numFmts")) {
            XlsxParts.within(
                xml,
                format ->
                    codes.put(attribute(format, "numFmtId"), attribute(format, "formatCode")));
          } else if (xml.getLocalName().equals("cellXfs")) {
            XlsxParts.within(
                xml,
                style -> {
                  if (style.getLocalName().equals("xf")) {
                    String id = attribute(style, "numFmtId");
                    styles.add(
                        CellFormat.of(Integer.parseInt("0" + id), codes.getOrDefault(id, "")));
                    count(styles.size());
                  }
                });
          }
        });
  }

  private List<Line> lines(String part) throws IOException {
    List<Line> lines = new ArrayList<>();
    List<MergedCells.Range> merged = new ArrayList<>();
    row = 0;
    require(
        part,
        xml -> {
          if (xml.getLocalName().equals("row")) {
            row = attribute(xml, "r").isEmpty() ? row + 1 : Integer.parseInt(attribute(xml, "r"));
            Optional.of(line(xml)).filter(line -> !line.cells.isEmpty()).ifPresent(lines::add);
          } else if (xml.getLocalName().equals("mergeCell")) {
            MergedCells.Range.of(attribute(xml, "ref")).ifPresent(merged::add);
            count(merged.size());
          }
        });
    count(MergedCells.work(lines, merged) / 10);
    MergedCells.fill(lines, merged);
    return lines;
  }

  private Line line(XMLStreamReader element) throws XMLStreamException {
    List<Object> values = new ArrayList<>();
    int[] column = {-1};
    XlsxParts.within(
        element,
        xml -> {
          if (xml.getLocalName().equals("c")) {
            String address = attribute(xml, "r");
            column[0] = address.isEmpty() ? column[0] + 1 : MergedCells.column(address);
            Object value =
                value(xml, address.isEmpty() ? (column[0] + 1) + " of row " + row : address);
            if (!Cells.text(value).isEmpty()) {
              values.addAll(Collections.nCopies(Math.max(0, column[0] + 1 - values.size()), null));
              values.set(column[0], value);
              count(cells + values.size());
            }
          }
        });
    cells += values.size();
    return new Line(row, values);
  }

  private Object value(XMLStreamReader cell, String address) throws XMLStreamException {
    String type = attribute(cell, "t");
    int style = Integer.parseInt("0" + attribute(cell, "s"));
    Map<String, String> content = new HashMap<>();
    XlsxParts.within(
        cell,
        xml -> {
          switch (xml.getLocalName()) {
            case "is" -> content.put("v", XlsxParts.text(xml));
            case "v" -> content.put("v", XlsxParts.unescaped(xml.getElementText()));
            default -> content.put(xml.getLocalName(), "");
          }
        });
    String saved = content.get("v");
    if (content.containsKey("f") && (saved == null || (saved.isEmpty() && !type.equals("str")))) {
      throw neverComputed(address);
    }
    if (content.containsKey("f")) {
      // Some writers save 0 for every formula.
      uncomputed &= saved.equals("0");
      zeroFormula = zeroFormula == null ? address : zeroFormula;
    }
    if (saved == null || saved.isBlank()) {
      return null;
    }
    try {
      return switch (type) {
        case "", "n" ->
            (style < styles.size() ? styles.get(style) : CellFormat.GENERAL)
                .read(new BigDecimal(saved.strip()), from1904);
        case "s" -> strings.get(Integer.parseInt(saved.strip()));
        case "b" -> String.valueOf(saved.strip().matches("1|true"));
        case "d" ->
            style < styles.size() && styles.get(style).day() && !styles.get(style).clock()
                ? saved.replaceFirst("T00:00:00(\\.0+)?Z?$", "")
                : saved;
        default -> saved;
      };
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw new BadInputException(
          "Cell %s of %s is damaged: it holds %s.",
          Cells.printable(address), name, Cells.quote(saved));
    }
  }

  private BadInputException neverComputed(String address) {
    return new BadInputException(
        "Cell %s of %s has a formula that was never computed. Open the workbook in a spreadsheet and save it.",
        Cells.printable(address), name);
  }
}
