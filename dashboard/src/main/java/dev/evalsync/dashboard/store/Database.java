package dev.evalsync.dashboard.store;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.json.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * The read model's file: one writing connection, and a pool of readers that each see a consistent
 * snapshot.
 */
public final class Database implements AutoCloseable {
  private static final int READERS = 4;

  private final Sql writer;
  private final Phaser written = new Phaser(1);
  private final String startId = Long.toHexString(ThreadLocalRandom.current().nextLong());
  private final BlockingQueue<Sql> readers = new ArrayBlockingQueue<>(READERS);
  private final Map<String, Long> versions = new ConcurrentHashMap<>();

  private Database(Path file, Sql writer) {
    this.writer = writer;
    for (int i = 0; i < READERS; i++) {
      readers.add(new Sql(file));
    }
  }

  /**
   * Opens the file. One that is damaged, has other tables or was filled from other topics is
   * replaced by an empty one, which then fills from Kafka.
   */
  public static Database open(Path file, String topicsId) {
    String schema = Resources.text(Database.class, "schema.sql");
    String identity = Hashes.sha256(schema + topicsId);
    try {
      if (!isUsable(file, identity)) {
        for (String suffix : List.of("", "-wal", "-shm")) {
          Files.deleteIfExists(Path.of(file + suffix));
        }
        create(file, schema, identity);
      }
      return new Database(file, new Sql(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isUsable(Path file, String identity) {
    try (Sql sql = new Sql(file)) {
      return sql.first("SELECT 1 FROM identity WHERE value = ?", row -> true, identity).isPresent();
    } catch (Sql.StoreException e) {
      return false;
    }
  }

  private static void create(Path file, String schema, String identity) {
    try (Sql sql = new Sql(file)) {
      Arrays.stream(schema.split("\n\n"))
          .filter(statement -> !statement.isBlank())
          .forEach(sql::update);
      sql.update("INSERT INTO identity VALUES (?)", identity);
    }
  }

  public <T> T read(Function<Sql, T> query) {
    Sql reader;
    try {
      reader = readers.take();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("The service is stopping.", e);
    }
    try {
      return reader.inTransaction(query);
    } finally {
      readers.add(reader);
    }
  }

  /** Runs one query by itself; see {@link Sql#list}. */
  public <T> List<T> list(String query, Sql.RowReader<T> reader, Object... arguments) {
    return read(sql -> sql.list(query, reader, arguments));
  }

  public <T> Optional<T> first(String query, Sql.RowReader<T> reader, Object... arguments) {
    return list(query, reader, arguments).stream().findFirst();
  }

  /** Writes in one transaction. {@code changes} returns the datasets that it touched. */
  public synchronized void write(Function<Sql, Set<String>> changes) {
    writer.inTransaction(changes).forEach(dataset -> versions.merge(dataset, 1L, Long::sum));
    written.arrive();
  }

  /** Waits until a write has made the condition true, and says whether that happened in time. */
  public boolean await(BooleanSupplier condition, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      for (int phase = written.getPhase(); !condition.getAsBoolean(); ) {
        phase =
            written.awaitAdvanceInterruptibly(
                phase, deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("The service is stopping.", e);
    }
  }

  /** Differs after any change to any dataset, and after a restart. */
  public String version() {
    return startId + "-" + versions.values().stream().mapToLong(Long::longValue).sum();
  }

  /** A number that grows whenever the dataset changes. */
  public long version(String dataset) {
    return versions.getOrDefault(dataset, 0L);
  }

  @Override
  public synchronized void close() {
    readers.forEach(Sql::close);
    writer.close();
  }
}
