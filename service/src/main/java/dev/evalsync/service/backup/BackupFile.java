package dev.evalsync.service.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.StoredFormat;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.topics.Topic;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** A backup on disk: gzipped JSON Lines, a header and then one line for each Kafka record. */
public final class BackupFile {
  private static final int FORMAT = 2;

  private BackupFile() {}

  /** {@code partitions} is how many the topics other than tasks had. */
  public record Header(int evalsyncBackup, int partitions) {}

  /** {@code topic} has no prefix. Key and value are written in Base64. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Entry(
      String topic, int partition, long timestamp, byte @Nullable [] key, byte @Nullable [] value) {
    public static Entry of(String topic, ConsumerRecord<byte[], byte[]> record) {
      return new Entry(topic, record.partition(), record.timestamp(), record.key(), record.value());
    }

    public static Entry of(Topic topic, Event event, int partitions, Instant at) {
      byte[] key = Events.key(event);
      return new Entry(
          topic.label(),
          topic.partition(key, partitions),
          at.toEpochMilli(),
          key,
          Events.value(event));
    }
  }

  /** Writes what {@code entries} gives. The file appears only when it is whole. */
  public static long write(Path file, int partitions, Consumer<Consumer<Entry>> entries) {
    AtomicLong count = new AtomicLong();
    AtomicFiles.write(
        file,
        plain -> {
          try (OutputStream out = new BufferedOutputStream(new GZIPOutputStream(plain, 1 << 16))) {
            line(out, new Header(FORMAT, partitions));
            entries.accept(
                entry -> {
                  line(out, entry);
                  count.incrementAndGet();
                });
          }
        });
    return count.get();
  }

  /** Reads it all. Gzip's checksum finds a file that is cut short or damaged. */
  public static Header read(Path file, Consumer<Entry> each) {
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(file), 1 << 16), UTF_8))) {
      String first = requireNonNullElse(lines.readLine(), "");
      int format = Json.parse(first).path("evalsync_backup").asInt();
      StoredFormat.requireReadable(file, format, FORMAT);
      Header header = RecordJson.parse(first.getBytes(UTF_8), Header.class);
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        each.accept(RecordJson.parse(line.getBytes(UTF_8), Entry.class));
      }
      return header;
    } catch (NoSuchFileException e) {
      throw new InvalidInputException("There is no file " + file + ".", e);
    } catch (IOException e) {
      throw new InvalidInputException(
          file
              + " is not a whole file from evalsync backup: "
              + Texts.shorten(Texts.oneLine(Texts.rootMessage(e)), 100),
          e);
    }
  }

  private static void line(OutputStream out, Object value) {
    try {
      out.write(RecordJson.bytes(value));
      out.write('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
