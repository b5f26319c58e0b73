package dev.evalsync.formats;

import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Lines with their offsets. One that is longer than any row is cut, so it can't fill the heap. */
final class Lines implements Closeable {
  private final Reader reader;
  private final char[] buffer = new char[8192];
  private int position;
  private int filled;
  private int before;
  private int number;
  private int offset;
  private boolean cut;

  Lines(Reader reader) {
    this.reader = reader;
  }

  /** The next line without its end. */
  @Nullable String next() throws IOException {
    if (!fill()) {
      return null;
    }
    number++;
    offset = before + position;
    cut = false;
    String line = segment();
    if (position == filled) {
      StringBuilder whole = new StringBuilder(line);
      while (position == filled && fill()) {
        String more = segment();
        cut |= whole.length() > Limits.MAX_WRITTEN_CHARS;
        whole.append(cut ? "" : more);
      }
      line = whole.toString();
    }
    if (fill() && buffer[position++] == '\r' && fill() && buffer[position] == '\n') {
      position++;
    }
    return line;
  }

  int number() {
    return number;
  }

  int offset() {
    return offset;
  }

  boolean wasCut() {
    return cut;
  }

  private String segment() {
    char[] chars = buffer;
    int start = position;
    int end = start;
    int limit = filled;
    while (end < limit && chars[end] != '\n' && chars[end] != '\r') {
      end++;
    }
    position = end;
    return new String(chars, start, end - start);
  }

  private boolean fill() throws IOException {
    if (position == filled) {
      before += filled;
      position = 0;
      filled = Math.max(0, reader.read(buffer));
    }
    return position < filled;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
