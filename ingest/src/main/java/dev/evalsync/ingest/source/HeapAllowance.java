package dev.evalsync.ingest.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reads a source whole, unless its rows would take too much of the heap. Running out of memory
 * would end the process at every start, where this is a problem of one dataset.
 */
public record HeapAllowance(long bytes) {
  /** The rest is for the other sources and stages, and for the broker. */
  public static final HeapAllowance OF_THIS_PROCESS =
      new HeapAllowance(Runtime.getRuntime().maxMemory() / 3);

  // Rough costs in bytes: a row with its hashes and its place, a JSON value with its key, and a
  // byte
  // of a file that is parsed as one document.
  private static final int A_ROW = 700;
  private static final long A_VALUE = 110;
  private static final int A_BYTE_OF_A_DOCUMENT = 12;

  /** Throws {@link CannotFinishException} if the rows do not fit. */
  public Dataset read(DatasetReader reader, List<DatasetFile> files) {
    files.stream()
        .filter(file -> file.path().matches("(?i).*\\.(ya?ml|xlsx)"))
        .forEach(this::requireSmall);
    List<Dataset.Row> rows = new ArrayList<>();
    AtomicLong needed = new AtomicLong();
    Remarks remarks =
        reader.scan(
            files,
            row -> {
              Example example = row.example();
              if (needed.addAndGet(
                      A_ROW
                          + size(example.inputs())
                          + size(example.outputs())
                          + size(example.metadata()))
                  > bytes) {
                rows.clear();
              } else {
                rows.add(row);
              }
            });
    require(needed.get());
    return new Dataset(rows, remarks);
  }

  private void requireSmall(DatasetFile file) {
    try (InputStream in = file.content().open()) {
      require(A_BYTE_OF_A_DOCUMENT * in.transferTo(OutputStream.nullOutputStream()));
    } catch (IOException e) {
      throw new InvalidDatasetException(List.of(DatasetFiles.unreadable(file, e)));
    }
  }

  private void require(long needed) {
    if (needed > bytes) {
      throw new CannotFinishException(
          "The source is too large for this process's memory. Start it with EVALSYNC_JAVA_OPTS=-Xmx%dm or more, or split the dataset."
              .formatted(((needed * 7 / 2) >> 20) + 1));
    }
  }

  private static long size(JsonNode value) {
    long size = A_VALUE + (value.isTextual() ? value.asText().length() : 0);
    for (JsonNode part : value) {
      size += size(part);
    }
    return size;
  }
}
