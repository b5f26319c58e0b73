package dev.evalsync.judge.graders;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache in one file that is only appended to: a line holds a key and its verdict. Several
 * processes may share it. A line that is torn or out of place is a miss, and a file that can't be
 * used is an empty cache, so the cache never costs a result. Memory holds only where each line is.
 */
public final class VerdictFile implements VerdictCache {
  private static final long MAX_BYTES = 128 << 20;
  private static final int KEY_LENGTH = 64;

  private final Path file;
  private final long maxBytes;
  private final Consumer<String> warn;
  private final Map<Long, Line> lines = new HashMap<>();
  // These, unlike channels, are not closed when a thread that uses them is interrupted.
  private @Nullable RandomAccessFile reader;
  private @Nullable FileOutputStream writer;
  private boolean closed;

  private record Line(long start, int length) {}

  /** The cache of one dataset. Nothing is read or written until it is used. */
  public static VerdictFile of(Path folder, String dataset, Consumer<String> warn) {
    return new VerdictFile(folder.resolve(dataset + ".verdicts-v1"), MAX_BYTES, warn);
  }

  VerdictFile(Path file, long maxBytes, Consumer<String> warn) {
    this.file = file;
    this.maxBytes = maxBytes;
    this.warn = warn;
  }

  @Override
  public synchronized Optional<Grade.Scored> get(String key) {
    try {
      Line line = open() ? lines.get(slot(key)) : null;
      if (line == null) {
        return Optional.empty();
      }
      byte[] bytes = new byte[line.length()];
      requireNonNull(reader).seek(line.start());
      reader.readFully(bytes);
      String text = new String(bytes, UTF_8);
      JsonNode verdict =
          text.startsWith(key) ? Json.parse(text.substring(KEY_LENGTH)) : Json.object();
      return verdict.path("score").isNumber()
          ? Optional.of(
              new Grade.Scored(verdict.path("score").asDouble(), verdict.path("reason").asText()))
          : Optional.empty();
    } catch (JsonProcessingException | EOFException e) {
      return Optional.empty();
    } catch (IOException e) {
      giveUp(e);
      return Optional.empty();
    }
  }

  @Override
  public synchronized void put(String key, Grade.Scored verdict) {
    // The line break comes first, so that it also ends a line that a crash tore.
    byte[] bytes =
        ("\n"
                + key
                + Json.write(
                    Json.object().put("reason", verdict.reason()).put("score", verdict.score())))
            .getBytes(UTF_8);
    try {
      if (open()) {
        requireNonNull(writer).write(bytes);
        long end = requireNonNull(reader).length();
        lines.put(slot(key), new Line(Math.max(0, end - bytes.length + 1), bytes.length - 1));
        if (end > maxBytes) {
          dropOlderHalf();
        }
      }
    } catch (IOException e) {
      giveUp(e);
    }
  }

  private boolean open() throws IOException {
    if (!closed && writer == null) {
      Files.createDirectories(file.toAbsolutePath().getParent());
      writer = new FileOutputStream(file.toFile(), true);
      reader = new RandomAccessFile(file.toFile(), "r");
      index();
    }
    return !closed;
  }

  private void index() throws IOException {
    // In this charset a character is a byte, which makes lengths offsets.
    try (BufferedReader all =
        new BufferedReader(
            new InputStreamReader(new FileInputStream(file.toFile()), StandardCharsets.ISO_8859_1),
            1 << 16)) {
      long start = 0;
      for (String line = all.readLine(); line != null; line = all.readLine()) {
        if (line.length() > KEY_LENGTH && line.chars().limit(16).allMatch(HexFormat::isHexDigit)) {
          lines.put(slot(line), new Line(start, line.length()));
        }
        start += line.length() + 1;
      }
    }
  }

  private void dropOlderHalf() throws IOException {
    Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), "verdicts", ".tmp");
    try (InputStream in = new FileInputStream(file.toFile());
        OutputStream out = new FileOutputStream(draft.toFile())) {
      in.skipNBytes(maxBytes / 2);
      in.transferTo(out);
    }
    release();
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static long slot(String key) {
    return HexFormat.fromHexDigitsToLong(key, 0, 16);
  }

  private void giveUp(IOException cause) {
    warn.accept(
        "Verdicts are not cached, since " + file + " can't be used: " + Texts.rootMessage(cause));
    close();
  }

  private void release() throws IOException {
    lines.clear();
    try (Closeable in = reader;
        Closeable out = writer) {
      reader = null;
      writer = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      release();
    } catch (IOException e) {
      warn.accept(file + " did not close cleanly: " + Texts.rootMessage(e));
    }
  }
}
