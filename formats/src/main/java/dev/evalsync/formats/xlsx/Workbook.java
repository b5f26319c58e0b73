package dev.evalsync.formats.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.schemas.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** Turns a workbook's sheets into CSV text. */
final class Workbook {
  /** A small file can unpack to gigabytes. The limit also holds for the text of all cells. */
  private static final int MAX_UNPACKED_BYTES = 100 << 20;

  /** The digits that Excel shows. Those beyond are an artefact of binary fractions. */
  private static final MathContext SHOWN_DIGITS = new MathContext(15);

  /**
   * A sheet that is not empty.
   *
   * @param rowsByLine the number of the row that begins on a line of the CSV
   * @param faultyCells by row number, the address of a cell that has no usable value
   * @param commented the addresses of the cells that have a comment
   */
  record Table(
      String name,
      boolean hidden,
      String csv,
      NavigableMap<Integer, Integer> rowsByLine,
      Map<Integer, String> faultyCells,
      List<String> commented) {}

  /** The text of a merged cell, which shows in every row down to the one with this index. */
  private record Merged(String text, int lastRow) {}

  private static final int DAYS_FROM_1900_TO_1904 = 1_462;

  private final Location whole;
  private final Fields fields;
  private long characters;
  private boolean countsFrom1904;

  private Workbook(DatasetFile file, Fields fields) {
    this.fields = fields;
    this.whole = new Location(file.name(), 0);
  }

  static List<Table> tables(DatasetFile file, Fields fields) {
    return new Workbook(file, fields).read(DatasetFiles.bytes(file));
  }

  private List<Table> read(byte[] bytes) {
    try {
      Map<String, SheetMarkup> markup;
      try (ZipFile zip =
          ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(bytes)).get()) {
        requireSmall(zip);
        countsFrom1904 = countsFrom1904(zip);
        markup = SheetMarkup.bySheet(zip);
      }
      try (ReadableWorkbook workbook =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true))) {
        List<Table> tables = new ArrayList<>();
        for (Sheet sheet : workbook.getSheets().toList()) {
          tables.add(table(sheet, markup.getOrDefault(sheet.getId(), SheetMarkup.NONE)));
        }
        tables.removeIf(table -> table.csv().isBlank());
        return tables;
      }
    } catch (InvalidDatasetException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InvalidDatasetException(
          whole,
          "This can't be read as an Excel workbook: %s Save it again as .xlsx with no password, or as CSV."
              .formatted(Texts.sentence(Texts.rootMessage(e))));
    }
  }

  /** Counts what really comes out, since the sizes that a zip file states can be false. */
  private void requireSmall(ZipFile zip) throws IOException {
    long left = MAX_UNPACKED_BYTES;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      try (InputStream in = zip.getInputStream(entry)) {
        for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
          left -= read;
          if (left < 0) {
            throw tooLarge();
          }
        }
      }
    }
  }

  /**
   * Older Macs count days from 1904. The library sees that setting written as "true", and Excel
   * writes "1".
   */
  private static boolean countsFrom1904(ZipFile zip) throws IOException {
    ZipArchiveEntry entry = zip.getEntry("xl/workbook.xml");
    if (entry == null) {
      return false;
    }
    try (InputStream in = zip.getInputStream(entry)) {
      return new String(in.readAllBytes(), UTF_8).matches("(?s).*date1904=[\"']1.*");
    }
  }

  private InvalidDatasetException tooLarge() {
    return new InvalidDatasetException(
        whole,
        "This workbook unpacks to more than the limit of %d MB. Save it as CSV."
            .formatted(MAX_UNPACKED_BYTES >> 20));
  }

  private Table table(Sheet sheet, SheetMarkup markup) throws IOException {
    StringBuilder csv = new StringBuilder();
    NavigableMap<Integer, Integer> rowsByLine = new TreeMap<>();
    Map<Integer, String> faulty = new HashMap<>();
    NavigableMap<Integer, Merged> merged = new TreeMap<>();
    int line = 1;
    try (Stream<Row> rows = sheet.openStream()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        row.stream()
            .filter(Workbook::isFaulty)
            .findFirst()
            .ifPresent(cell -> faulty.put(row.getRowNum(), cell.getAddress().toString()));
        String text =
            texts(row, markup, merged).stream()
                .map(this::quoted)
                .collect(Collectors.joining(",", "", "\n"));
        rowsByLine.put(line, row.getRowNum());
        line += (int) text.lines().count();
        csv.append(text);
      }
    }
    boolean hidden = sheet.getVisibility() != SheetVisibility.VISIBLE;
    return new Table(
        sheet.getName(), hidden, csv.toString(), rowsByLine, faulty, markup.commented());
  }

  /**
   * A workbook stores a merged cell's text only in its first row, and means it for all of them.
   *
   * @param merged by column, the merged cells that reach down from earlier rows. It is updated
   */
  private List<String> texts(Row row, SheetMarkup markup, NavigableMap<Integer, Merged> merged) {
    int index = row.getRowNum() - 1;
    List<String> texts =
        new ArrayList<>(row.stream().map(cell -> cell == null ? "" : text(cell)).toList());
    // A row with nothing of its own only makes the one above it taller.
    if (texts.stream().allMatch(String::isBlank)) {
      return texts;
    }
    merged.values().removeIf(above -> above.lastRow() < index);
    merged.forEach(
        (column, above) -> {
          texts.addAll(Collections.nCopies(Math.max(0, column + 1 - texts.size()), ""));
          texts.set(column, above.text());
        });
    for (int column = 0; column < texts.size() && !markup.mergedDownTo().isEmpty(); column++) {
      Integer last = markup.mergedDownTo().get(new CellAddress(index, column));
      // A header that is two rows tall must not become a question.
      if (last != null && !ColumnMapping.hasInput(List.of(texts.get(column)), fields)) {
        merged.put(column, new Merged(texts.get(column), last));
      }
    }
    return texts;
  }

  private static boolean isFaulty(@Nullable Cell cell) {
    return cell != null
        && (cell.getType() == CellType.ERROR
            || (cell.getType() == CellType.FORMULA && cell.getValue() == null));
  }

  private String quoted(String text) {
    characters += text.length() + 1;
    if (characters > MAX_UNPACKED_BYTES) {
      throw tooLarge();
    }
    return text.isEmpty() ? "" : '"' + text.replace("\"", "\"\"") + '"';
  }

  /**
   * The cell as its writer sees it: a date, a percentage and an id like 0042 are stored as numbers.
   */
  private String text(Cell cell) {
    if (cell.getValue() instanceof Boolean flag) {
      return flag ? "TRUE" : "FALSE";
    }
    if (!(cell.getValue() instanceof BigDecimal stored)) {
      return cell.getText();
    }
    BigDecimal number = stored.round(SHOWN_DIGITS).stripTrailingZeros();
    String format =
        requireNonNullElse(cell.getDataFormatString(), "")
            .replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "")
            .toLowerCase(Locale.ROOT);
    if (format.matches(".*[ydhs].*")) {
      LocalDateTime time = cell.asDate().plusDays(countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0);
      if (!format.matches(".*[yd].*")) {
        return time.toLocalTime().toString();
      }
      return time.toLocalTime().equals(LocalTime.MIDNIGHT)
          ? time.toLocalDate().toString()
          : time.toLocalDate() + " " + time.toLocalTime();
    }
    if (format.endsWith("%")) {
      return number.movePointRight(2).toPlainString() + "%";
    }
    if (format.matches("0\\.0+") && number.scale() < format.length() - 2) {
      return number.setScale(format.length() - 2).toPlainString();
    }
    String digits = Math.abs(number.scale()) > 100 ? number.toString() : number.toPlainString();
    return format.matches("0+") && number.signum() >= 0
        ? "0".repeat(Math.max(0, format.length() - digits.length())) + digits
        : digits;
  }
}
