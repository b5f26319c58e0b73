package dev.evalsync.formats.rows;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import java.io.IOException;
import java.util.List;

/** A format whose files are text, so that a change is a few splices and all other bytes stay. */
public interface TextFormat extends FileFormat {
  void parse(TextFile file, Fields fields, RowSink sink) throws IOException;

  /** The splices that make these changes in the file's text. */
  List<Splice> edit(TextFile file, Fields fields, List<RowChange> changes) throws IOException;

  /**
   * How to add rows to this file.
   *
   * @param lastRowLine the line on which the file's last row begins, or 0 if it has no rows
   */
  RowLayout layout(TextFile file, Fields fields, int lastRowLine) throws IOException;

  @Override
  default void read(DatasetFile file, Fields fields, RowSink sink) throws IOException {
    TextFile text = TextFile.open(file);
    text.warnings().forEach(warning -> sink.warn(warning.at(), warning.message()));
    parse(text, fields, sink);
  }
}
