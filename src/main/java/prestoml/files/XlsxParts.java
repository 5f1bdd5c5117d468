package prestoml.files;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The XML parts of a workbook's archive, each read as a stream. */
record XlsxParts(ZipFile zip) {
  /** Excel writes a character that XML cannot hold as _x000D_. */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  /** Hears of each element as it starts, and may read on to its end. */
  interface Visitor {
    void visit(XMLStreamReader element) throws XMLStreamException;
  }

  /** What a part refers to. {@code kind} is the last word of its type. */
  record Relation(String id, String kind, String part) {}

  /** Whether the part exists. */
  boolean visit(String part, Visitor visitor) throws IOException {
    ZipArchiveEntry entry =
        Collections.list(zip.getEntries()).stream()
            .filter(own -> own.getName().replace('\\', '/').equalsIgnoreCase(part))
            .findFirst()
            .orElse(null);
    if (entry == null) {
      return false;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    // Without a DTD there are only entities such as &amp;, of which newer JDKs allow too few.
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
    factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
    try (InputStream in = zip.getInputStream(entry)) {
      for (XMLStreamReader xml = factory.createXMLStreamReader(in); xml.hasNext(); xml.next()) {
        if (xml.isStartElement()) {
          visitor.visit(xml);
        }
      }
      return true;
    } catch (XMLStreamException e) {
      throw new IOException(
          part + " is damaged: " + String.valueOf(e.getMessage()).replace('\n', ' '), e);
    }
  }

  /** Visits the elements within the current one, and stops at its end. */
  static void within(XMLStreamReader xml, Visitor visitor) throws XMLStreamException {
    for (int depth = 1; depth > 0; ) {
      xml.next();
      if (xml.isStartElement()) {
        visitor.visit(xml);
        depth += xml.isStartElement() ? 1 : 0;
      } else if (xml.isEndElement()) {
        depth--;
      }
    }
  }

  /** Of the archive itself if the part's name is empty. */
  List<Relation> relations(String part) throws IOException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    List<Relation> relations = new ArrayList<>();
    visit(
        folder + "_rels/" + part.substring(folder.length()) + ".rels",
        xml -> {
          if (xml.getLocalName().equals("Relationship")) {
            String type = attribute(xml, "Type");
            String target = attribute(xml, "Target");
            relations.add(
                new Relation(
                    attribute(xml, "Id"),
                    type.substring(type.lastIndexOf('/') + 1),
                    target.startsWith("/")
                        ? target.substring(1)
                        : folder + target.replaceFirst("^\\./", "")));
          }
        });
    return relations;
  }

  /** In any namespace; empty if there is none. */
  static String attribute(XMLStreamReader xml, String name) {
    return Objects.toString(xml.getAttributeValue(null, name), "");
  }

  /** The text of a string's runs, without any guide to its pronunciation. */
  static String text(XMLStreamReader string) throws XMLStreamException {
    StringBuilder text = new StringBuilder();
    within(
        string,
        xml -> {
          if (xml.getLocalName().equals("rPh")) {
            within(xml, guide -> {});
          } else if (xml.getLocalName().equals("t")) {
            text.append(xml.getElementText());
          }
        });
    return unescaped(text.toString());
  }

  static String unescaped(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    Character.toString(Integer.parseInt(escape.group(1), 16))));
  }
}
