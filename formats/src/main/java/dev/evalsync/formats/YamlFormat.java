package dev.evalsync.formats;

import dev.evalsync.schemas.events.Change;
import java.io.IOException;
import java.io.Reader;
import java.util.List;

/** YAML documents, each a list of rows, a row, or rows under a key. */
record YamlFormat() implements Format {
  private static final int BUFFER = 1 << 16;

  @Override
  public void parse(TextFile file, Fields fields, Sink sink) throws IOException {
    try (Reader text = file.reader()) {
      YamlParser parser = new YamlParser(file.file().name(), 0, text, BUFFER);
      Documents documents = new Documents(parser, fields, sink);
      while (parser.nextDocument()) {
        documents.read();
      }
    }
  }

  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException {
    String text = file.text();
    YamlEditor editor = new YamlEditor(file.file().name(), text, Splice.lineEnd(text));
    return changes.stream()
        .flatMap(change -> editor.set(change.row().offset(), change).stream())
        .toList();
  }
}
