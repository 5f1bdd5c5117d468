package prestoml.files;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * The cells of a workbook that span several rows, which the reader leaves empty below the first.
 */
final class MergedCells {
  private MergedCells() {}

  /** Those of the sheet with this relationship id, from left to right. */
  static List<CellRangeAddress> of(ZipFile zip, String sheet, long most) throws IOException {
    List<CellRangeAddress> ranges = new ArrayList<>();
    List<String> parts = new ArrayList<>();
    visit(
        zip,
        "xl/_rels/workbook.xml.rels",
        "Relationship",
        tag -> {
          if (sheet.equals(tag.getAttributeValue(null, "Id"))) {
            parts.add(tag.getAttributeValue(null, "Target"));
          }
        });
    for (String part : parts) {
      visit(
          zip,
          part.startsWith("/") ? part.substring(1) : "xl/" + part,
          "mergeCell",
          tag -> {
            CellRangeAddress range = CellRangeAddress.valueOf(tag.getAttributeValue(null, "ref"));
            if (range.getLastRow() > range.getFirstRow() && ranges.size() < most) {
              ranges.add(range);
            }
          });
    }
    ranges.sort(Comparator.comparingInt(CellRangeAddress::getFirstColumn));
    return ranges;
  }

  private static void visit(
      ZipFile zip, String part, String name, Consumer<XMLStreamReader> visitor) throws IOException {
    ZipArchiveEntry entry = zip.getEntry(part);
    if (entry == null) {
      return;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try (InputStream in = zip.getInputStream(entry)) {
      for (XMLStreamReader xml = factory.createXMLStreamReader(in); xml.hasNext(); xml.next()) {
        if (xml.isStartElement() && xml.getLocalName().equals(name)) {
          visitor.accept(xml);
        }
      }
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
  }

  /**
   * Gives each row the labels that are merged over it. A number is a label only among the first
   * columns: further right it may be a count, which must not be repeated.
   */
  static void fill(List<XlsxFile.Line> lines, List<CellRangeAddress> ranges) {
    TreeMap<Integer, List<Object>> rows = new TreeMap<>();
    lines.forEach(line -> rows.put(line.number() - 1, line.cells()));

    int labels = lines.stream().mapToInt(MergedCells::indent).min().orElse(0);
    for (CellRangeAddress range : ranges) {
      int column = range.getFirstColumn();
      labels += column == labels ? 1 : 0;
      List<Object> top = rows.getOrDefault(range.getFirstRow(), List.of());
      Object label = column < top.size() ? top.get(column) : null;
      if (label instanceof String || (label != null && column < labels)) {
        for (List<Object> cells :
            rows.subMap(range.getFirstRow(), false, range.getLastRow(), true).values()) {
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
