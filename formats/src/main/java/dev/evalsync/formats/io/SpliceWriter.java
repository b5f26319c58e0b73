package dev.evalsync.formats.io;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Copies a text file in its own encoding, with splices that come in the order of the text. */
public final class SpliceWriter implements Consumer<Splice>, Closeable {
  private final TextFile source;
  private final Reader in;
  private final Writer out;
  private final char[] buffer = new char[8192];
  private int position;

  public SpliceWriter(TextFile source, Path copy) throws IOException {
    this.source = source;
    this.in = new BufferedReader(source.reader());
    this.out =
        new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(copy), source.charset()));
    out.write(source.hasBom() ? "\uFEFF" : "");
  }

  @Override
  public void accept(Splice splice) {
    source.requireEncodable(splice.text());
    try {
      while (position < splice.start()) {
        int read = in.read(buffer, 0, Math.min(buffer.length, splice.start() - position));
        if (read < 0) {
          throw new EOFException(source.file().name() + " changed while it was edited");
        }
        out.write(buffer, 0, read);
        position += read;
      }
      out.write(splice.text());
      position += (int) in.skip(splice.end() - position);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies the rest. */
  @Override
  public void close() throws IOException {
    try (in;
        out) {
      in.transferTo(out);
    }
  }
}
