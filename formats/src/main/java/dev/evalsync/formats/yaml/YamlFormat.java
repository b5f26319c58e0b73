package dev.evalsync.formats.yaml;

import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.DocumentReader;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.formats.rows.TextFormat;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.Optional;

/** YAML documents, each a list of rows, a row, or rows under a key. */
public final class YamlFormat implements TextFormat {
  private static final int BUFFER = 1 << 16;

  @Override
  public List<String> endings() {
    return List.of("yaml", "yml");
  }

  @Override
  public Structure structure() {
    return Structure.DOCUMENT;
  }

  @Override
  public Optional<DatasetWriter> writer() {
    return Optional.of(MatchspecWriter::write);
  }

  @Override
  public RowLayout layout(TextFile file, Fields fields, int lastRowLine) throws IOException {
    return YamlLayout.of(file.text(), lastRowLine);
  }

  @Override
  public void parse(TextFile file, Fields fields, RowSink sink) throws IOException {
    try (Reader text = file.reader()) {
      YamlParser parser = new YamlParser(file.file().name(), 0, text, BUFFER);
      DocumentReader documents = new DocumentReader(parser, fields, sink);
      while (parser.nextDocument()) {
        documents.read();
      }
    }
  }

  @Override
  public List<Splice> edit(TextFile file, Fields fields, List<RowChange> changes)
      throws IOException {
    String text = file.text();
    YamlEditor editor = new YamlEditor(file.file().name(), text, Splice.lineEnd(text));
    return changes.stream()
        .flatMap(change -> editor.set(change.row().offset(), change).stream())
        .toList();
  }
}
