package dev.evalsync.service;

import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.StoredFormat;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.service.erase.Erasure;
import dev.evalsync.service.erase.FolderSwap;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A service's data folder, locked so that only one process uses it at a time. */
public final class DataFolder implements AutoCloseable {
  private static final int FORMAT = 2;
  // Closing any channel of a file drops the process's lock on it, so none may be opened twice.
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path root;
  private final FileChannel lock;
  private final String instance;
  private Optional<Erasure> finishedErasure = Optional.empty();

  record Stamp(int format, String instance) {}

  private DataFolder(Path root, FileChannel lock, String instance) {
    this.root = root;
    this.lock = lock;
    this.instance = instance;
  }

  /** Takes the folder, creating it if need be. */
  public static DataFolder open(Path folder) {
    try {
      Path root = Files.createDirectories(folder).toRealPath();
      if (!HELD.add(root)) {
        throw inUse(folder);
      }
      FileChannel lock = null;
      try {
        lock =
            FileChannel.open(
                root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (lock.tryLock() == null) {
          throw inUse(folder);
        }
        DataFolder opened = new DataFolder(root, lock, stamp(root).instance());
        opened.finishedErasure = new FolderSwap(opened).recover();
        return opened;
      } catch (IOException | RuntimeException e) {
        HELD.remove(root);
        if (lock != null) {
          lock.close();
        }
        throw e;
      }
    } catch (IOException e) {
      throw new InvalidInputException(
          "The data folder "
              + folder
              + " can't be used ("
              + e
              + "); choose another with --data-dir.",
          e);
    }
  }

  private static InvalidInputException inUse(Path folder) {
    return new InvalidInputException(
        "The data folder "
            + folder
            + " is in use by another evalsync; stop that one or choose another with --data-dir.");
  }

  private static Stamp stamp(Path root) throws IOException {
    Path file = root.resolve("folder.json");
    if (!Files.exists(file)) {
      writeStamp(root, UUID.randomUUID().toString());
    }
    requireReadable(root);
    return RecordJson.parse(Files.readAllBytes(file), Stamp.class);
  }

  /**
   * Stamps the folder with today's format, before a service writes to it. An earlier release then
   * refuses it, and does not ignore the checks, labels and cancellations that it holds.
   */
  void upgrade() {
    writeStamp(root, instance);
  }

  private static void writeStamp(Path root, String instance) {
    AtomicFiles.write(root.resolve("folder.json"), RecordJson.bytes(new Stamp(FORMAT, instance)));
  }

  /** Refuses a folder that a later release wrote, and changes nothing. */
  public static void requireReadable(Path root) throws IOException {
    Path file = root.resolve("folder.json");
    if (Files.exists(file)) {
      StoredFormat.requireReadable(
          "The data folder " + root,
          Json.parse(Files.readString(file)).path("format").asInt(),
          FORMAT);
    }
  }

  /** Names the process that holds this folder, across restarts. */
  String instance() {
    return instance;
  }

  public Path root() {
    return root;
  }

  /** The caches and logs that can hold a dataset's text, besides its cached verdicts. */
  public List<Path> copiesOf(String dataset) {
    Stream<Path> readModel =
        Stream.of("-wal", "-shm", "").map(ending -> Path.of(readModel() + ending));
    return Stream.concat(
            readModel,
            Stream.of(
                root.resolve("streams"),
                root.resolve("logs"),
                source(dataset),
                source(dataset + "+previews"),
                source(dataset + "+write-back")))
        .toList();
  }

  /** The erasure that a crash had cut short, and that opening the folder finished. */
  public Optional<Erasure> finishedErasure() {
    return finishedErasure;
  }

  /** The embedded broker's data: the only part that is not a cache. */
  public Path broker() {
    return root.resolve("kafka");
  }

  Path log() {
    return root.resolve("logs").resolve("evalsync.log");
  }

  Path readModel() {
    return root.resolve("dashboard.db");
  }

  /** Streams' state holds only for the topics that it was read from. */
  Path streams(String topicsId) {
    return root.resolve("streams").resolve(topicsId);
  }

  /** Cached verdicts and the last calibration. */
  public Path judge() {
    return root.resolve("judge");
  }

  Path source(String dataset) {
    return root.resolve("sources").resolve(dataset);
  }

  @Override
  public void close() throws IOException {
    lock.close();
    HELD.remove(root);
  }
}
