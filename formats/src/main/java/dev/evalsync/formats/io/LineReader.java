package dev.evalsync.formats.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Reads lines with their offsets. A line longer than any row is cut, so it can't fill the heap. */
public final class LineReader implements Closeable {
  private final Reader reader;
  private final char[] buffer = new char[8192];
  private int position;
  private int limit;
  private int bufferOffset;
  private int number;
  private int offset;
  private boolean cut;

  LineReader(Reader reader) {
    this.reader = reader;
  }

  /** The next line without its end. */
  public @Nullable String next() throws IOException {
    if (!fill()) {
      return null;
    }
    number++;
    offset = bufferOffset + position;
    cut = false;
    String line = segment();
    if (position == limit) {
      StringBuilder whole = new StringBuilder(line);
      while (position == limit && fill()) {
        String more = segment();
        cut |= whole.length() > RowLimits.MAX_RAW_CHARS;
        whole.append(cut ? "" : more);
      }
      line = whole.toString();
    }
    if (fill() && buffer[position++] == '\r' && fill() && buffer[position] == '\n') {
      position++;
    }
    return line;
  }

  public int number() {
    return number;
  }

  public int offset() {
    return offset;
  }

  public boolean wasCut() {
    return cut;
  }

  private String segment() {
    int start = position;
    while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
      position++;
    }
    return new String(buffer, start, position - start);
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      bufferOffset += limit;
      position = 0;
      limit = Math.max(0, reader.read(buffer));
    }
    return position < limit;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
