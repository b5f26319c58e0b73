package dev.evalsync.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellAddress;

/**
 * What a reader of a sheet sees, and the library does not report.
 *
 * @param mergedDownTo for the first cell of each merged range, the index of the range's last row
 * @param commented the addresses of the cells that have a comment
 */
record SheetMarkup(Map<CellAddress, Integer> mergedDownTo, List<String> commented) {
  static final SheetMarkup NONE = new SheetMarkup(Map.of(), List.of());

  /** The markup of each sheet, by the id of the workbook's relationship to it. */
  static Map<String, SheetMarkup> bySheet(ZipFile zip) throws IOException {
    Map<String, SheetMarkup> sheets = new HashMap<>();
    Map<String, SheetMarkup> parts = new HashMap<>();
    for (Map.Entry<String, String> sheet : related(zip, "xl/workbook.xml", "").entrySet()) {
      String part = sheet.getValue();
      if (!parts.containsKey(part)) {
        parts.put(part, part.contains("worksheets/") ? of(zip, part) : NONE);
      }
      sheets.put(sheet.getKey(), parts.get(part));
    }
    return sheets;
  }

  private static SheetMarkup of(ZipFile zip, String sheet) throws IOException {
    Map<CellAddress, Integer> merged = new HashMap<>();
    for (Map<String, String> range : elements(zip, sheet, "mergeCell")) {
      String[] ends = range.getOrDefault("ref", "").split(":", -1);
      if (ends.length == 2) {
        merged.put(new CellAddress(ends[0]), new CellAddress(ends[1]).getRow());
      }
    }
    List<String> commented = new ArrayList<>();
    for (String part : related(zip, sheet, "/comments").values().stream().limit(1).toList()) {
      elements(zip, part, "comment").forEach(each -> commented.add(each.getOrDefault("ref", "?")));
    }
    return new SheetMarkup(merged, commented);
  }

  /** The parts that this one refers to with a type that has this ending, by their ids. */
  private static Map<String, String> related(ZipFile zip, String part, String type)
      throws IOException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    Map<String, String> found = new HashMap<>();
    for (Map<String, String> link :
        elements(
            zip, folder + "_rels/" + part.substring(folder.length()) + ".rels", "Relationship")) {
      if (link.getOrDefault("Type", "").endsWith(type)) {
        String target = link.getOrDefault("Target", "");
        found.put(
            link.getOrDefault("Id", ""),
            target.startsWith("/")
                ? target.substring(1)
                : (folder + target).replaceFirst("[^/]+/\\.\\./", ""));
      }
    }
    return found;
  }

  /** The attributes of each element of that name. A part that is absent has none. */
  private static List<Map<String, String>> elements(ZipFile zip, String part, String name)
      throws IOException {
    ZipArchiveEntry entry = zip.getEntry(part);
    List<Map<String, String>> found = new ArrayList<>();
    if (entry == null) {
      return found;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try (InputStream in = zip.getInputStream(entry)) {
      XMLStreamReader xml = factory.createXMLStreamReader(in);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT && xml.getLocalName().equals(name)) {
          Map<String, String> attributes = new HashMap<>();
          for (int i = 0; i < xml.getAttributeCount(); i++) {
            attributes.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
          }
          found.add(attributes);
        }
      }
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
    return found;
  }
}
