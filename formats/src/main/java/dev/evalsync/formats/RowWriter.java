package dev.evalsync.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Adds rows to a file that people keep, in the file's own format, and leaves its other bytes alone.
 * The result is read back; if any row differs, this throws {@link InvalidDatasetException}.
 */
public final class RowWriter {
  /** How one file holds rows. */
  interface Layout {
    /** The row's text, with no line end. */
    String text(Example row);

    /** Puts the texts after the last row. */
    Splice append(List<String> rows);

    /** What else must change for the texts that were asked for. */
    default List<Splice> makeRoom() throws IOException {
      return List.of();
    }
  }

  private final Fields fields;

  public RowWriter(Fields fields) {
    this.fields = fields;
  }

  /** Names a row's content. Blank values do not count, since a table can't do without them. */
  public static String contentHash(Example row) {
    ObjectNode content = row.toJson().deepCopy();
    for (String part : List.of("inputs", "outputs", "metadata")) {
      content.path(part).properties().removeIf(entry -> Json.isBlank(entry.getValue()));
    }
    return Hashes.of(content);
  }

  /** The file's bytes with the rows after its last. */
  public byte[] append(DatasetFile file, List<Example> rows) {
    return write(
        file,
        (layout, text, wanted) -> {
          wanted.addAll(rows);
          // A table must know all its columns before the first row is written.
          rows.forEach(layout::text);
          return layout.append(rows.stream().map(layout::text).toList());
        });
  }

  /** The file's bytes with a new version of a row, which must stand as {@link #append} wrote it. */
  public byte[] replace(DatasetFile file, Example old, Example row) {
    return write(
        file,
        (layout, text, wanted) -> {
          wanted.replaceAll(each -> each.id().equals(old.id()) ? row : each);
          String written = layout.text(old);
          int at = text.indexOf(written);
          if (at < 0) {
            throw refusal(file, "The row was reformatted, and is not overwritten.");
          }
          return new Splice(at, at + written.length(), layout.text(row));
        });
  }

  private interface Change {
    /** Also changes {@code wanted} to the rows that the file should then hold. */
    Splice make(Layout layout, String text, List<Example> wanted);
  }

  private byte[] write(DatasetFile file, Change change) {
    try {
      DatasetReader reader = new DatasetReader(fields);
      Dataset before = reader.read(List.of(file));
      TextFile source = TextFile.open(file);
      String text = source.text();
      Layout layout = layout(source, text, before);
      List<Example> wanted = new ArrayList<>(before.examples());
      Splice splice = change.make(layout, text, wanted);
      List<Splice> splices = new ArrayList<>(layout.makeRoom());
      // A row that is written anew has all its cells already.
      splices.removeIf(room -> room.start() > splice.start() && room.start() <= splice.end());
      splices.add(splice);
      byte[] after = source.encode(Splice.apply(text, splices));
      if (!readsAs(file.withBytes(after), wanted)) {
        throw refusal(file, "The row would not read back from this file as it is.");
      }
      return after;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean readsAs(DatasetFile file, List<Example> wanted) {
    try {
      List<Example> got = new DatasetReader(fields).read(List.of(file)).examples();
      return got.size() == wanted.size()
          && IntStream.range(0, got.size())
              .allMatch(
                  i ->
                      got.get(i).equals(wanted.get(i))
                          || contentHash(got.get(i)).equals(contentHash(wanted.get(i))));
    } catch (InvalidDatasetException e) {
      return false;
    }
  }

  private Layout layout(TextFile file, String text, Dataset rows) throws IOException {
    Format format = Format.of(file.file().path()).orElseThrow();
    int lastRow = rows.rows().isEmpty() ? 0 : rows.rows().get(rows.rows().size() - 1).at().line();
    if (format instanceof CsvFormat table) {
      return new TableLayout(
          file,
          text,
          CsvHeader.find(file, table.usual(), fields)
              .orElseThrow(() -> refusal(file.file(), "The table has no header.")),
          fields);
    }
    if (format instanceof YamlFormat) {
      return YamlLayout.of(text, lastRow);
    }
    if (format instanceof JsonFormat json) {
      return JsonLayout.of(text, json.linesExpected(), lastRow);
    }
    throw refusal(file.file(), "A Markdown file holds only one row.");
  }

  /** Whole lines at {@code at}, which is a line's start or the text's end. */
  static Splice lines(String text, int at, List<String> lines) {
    String end = Splice.lineEnd(text);
    boolean open = at > 0 && text.charAt(at - 1) != '\n' && text.charAt(at - 1) != '\r';
    return Splice.insert(at, (open ? end : "") + String.join(end, lines) + end);
  }

  private static InvalidDatasetException refusal(DatasetFile file, String why) {
    return new InvalidDatasetException(new Location(file.name(), 0), why);
  }
}
