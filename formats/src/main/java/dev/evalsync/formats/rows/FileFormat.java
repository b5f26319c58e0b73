package dev.evalsync.formats.rows;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.io.DatasetFiles;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A kind of dataset file. {@code FileFormats} lists them all. A format that is text implements
 * {@link TextFormat}, and can then be edited in place.
 */
public interface FileFormat {
  /** How a file holds its rows. */
  enum Structure {
    /** A header and rows of cells. */
    TABLE,
    /** Nested lists and maps, which may hold rows or something else, such as settings. */
    DOCUMENT,
    /** One row in each file, which may also be ordinary documentation. */
    PAGE
  }

  /** The file endings in lower case and without the dot, the usual one first. */
  List<String> endings();

  Structure structure();

  /** Hands each row to the sink. Most callers want {@link #readReportingErrors}. */
  void read(DatasetFile file, Fields fields, RowSink sink) throws IOException;

  /** Writes whole datasets in this format, if it can hold any dataset. */
  default Optional<DatasetWriter> writer() {
    return Optional.empty();
  }

  /** As {@link #read}, but a file that can't be read becomes a problem in the sink. */
  default void readReportingErrors(DatasetFile file, Fields fields, RowSink sink) {
    try {
      read(file, fields, sink);
    } catch (InvalidDatasetException e) {
      e.problems().forEach(problem -> sink.problem(problem.at(), problem.message()));
    } catch (IOException e) {
      Problem problem = DatasetFiles.unreadable(file, e);
      sink.problem(problem.at(), problem.message());
    }
  }
}
