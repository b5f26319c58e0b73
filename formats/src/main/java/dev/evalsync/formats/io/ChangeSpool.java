package dev.evalsync.formats.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.schemas.json.Json;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One file's changes, kept on disk. A row is known only by its offset afterwards. */
public final class ChangeSpool implements Iterable<RowChange>, Closeable {
  private final Path file;
  private final List<Closeable> open = new ArrayList<>();
  private @Nullable Writer out;

  public ChangeSpool(Path file) {
    this.file = file;
  }

  public void add(RowChange change) throws IOException {
    if (out == null) {
      out =
          Files.newBufferedWriter(
              file, UTF_8, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      open.add(out);
    }
    ArrayNode line = Json.array().add(change.row().offset());
    change.parent().forEach(line.addArray()::add);
    line.addObject().setAll(change.values());
    out.write(Json.write(line) + "\n");
  }

  @Override
  public Iterator<RowChange> iterator() {
    try {
      close();
      BufferedReader in = Files.newBufferedReader(file, UTF_8);
      open.add(in);
      return in.lines().map(Json::parseOrMissing).map(ChangeSpool::change).iterator();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static RowChange change(JsonNode line) {
    Map<String, JsonNode> values = new LinkedHashMap<>();
    line.path(2).forEachEntry(values::put);
    return new RowChange(
        RawRow.placeAt(new Location("", 0), line.path(0).asInt()),
        line.path(1).valueStream().map(JsonNode::asText).toList(),
        values);
  }

  /** Frees its open files. It can be used again. */
  @Override
  public void close() throws IOException {
    for (Closeable stream : open) {
      stream.close();
    }
    open.clear();
    out = null;
  }
}
