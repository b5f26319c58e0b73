package dev.evalsync.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.rows.TextFormat;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Adds rows to a file that people keep, in the file's own format, and leaves its other bytes alone.
 * The result is read back; if any row differs, this throws {@link InvalidDatasetException}.
 */
public record RowAppender(Fields fields) {

  /**
   * A hash of a row's content. Blank values are ignored, since a table has a cell for every column.
   */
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

  /**
   * The file's bytes with a row replaced. The old row must still be as {@link #append} wrote it.
   */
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

  private interface Operation {
    /** Also changes {@code wanted} to the rows that the file should then hold. */
    Splice splice(RowLayout layout, String text, List<Example> wanted);
  }

  private byte[] write(DatasetFile file, Operation operation) {
    try {
      Dataset before = new DatasetReader(fields).read(List.of(file));
      TextFormat format = FileFormats.editable(file);
      TextFile source = TextFile.open(file);
      String text = source.text();
      int lastRowLine =
          before.rows().isEmpty() ? 0 : before.rows().get(before.rows().size() - 1).at().line();
      RowLayout layout = format.layout(source, fields, lastRowLine);
      List<Example> wanted = new ArrayList<>(before.examples());
      Splice splice = operation.splice(layout, text, wanted);
      List<Splice> splices = new ArrayList<>(layout.makeRoom());
      // A replaced row already has every cell, so it needs no padding.
      splices.removeIf(room -> room.start() > splice.start() && room.start() <= splice.end());
      splices.add(splice);
      byte[] after = source.encode(Splice.apply(text, splices));
      if (!readsAs(DatasetFiles.withBytes(file, after), wanted)) {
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
      IntPredicate same =
          i ->
              got.get(i).equals(wanted.get(i))
                  || contentHash(got.get(i)).equals(contentHash(wanted.get(i)));
      return got.size() == wanted.size() && IntStream.range(0, got.size()).allMatch(same);
    } catch (InvalidDatasetException e) {
      return false;
    }
  }

  private static InvalidDatasetException refusal(DatasetFile file, String why) {
    return new InvalidDatasetException(new Location(file.name(), 0), why);
  }
}
