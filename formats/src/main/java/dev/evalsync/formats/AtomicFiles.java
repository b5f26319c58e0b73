package dev.evalsync.formats;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.Texts;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/** Replaces files so that a reader, or a crash, sees the old content or the new. */
@PublicApi
public final class AtomicFiles {
  /** Writes a file's content. It may close the stream, and need not. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFiles() {}

  /** Writes edits of files on disk, unless one of them has changed since it was read. */
  public static void apply(List<DatasetEditor.Edit> edits) {
    for (DatasetEditor.Edit edit : edits) {
      Path file = Path.of(edit.file().name());
      requireReplaceable(
          file,
          () -> {
            try {
              return Arrays.equals(Files.readAllBytes(file), edit.before());
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    }
    edits.forEach(edit -> write(Path.of(edit.file().name()), edit.after()));
  }

  /**
   * Replaces the file. A symbolic link stays a link, and an existing file keeps its permissions.
   */
  public static void write(Path file, byte[] bytes) {
    write(file, out -> out.write(bytes));
  }

  /** Replaces the file with streamed content. If {@code content} throws, the file is unchanged. */
  public static void write(Path file, Content content) {
    try {
      boolean exists = Files.exists(file);
      Path target = exists ? file.toRealPath() : file.toAbsolutePath();
      if (!Files.isDirectory(requireNonNull(target.getParent()))) {
        throw new InvalidInputException(
            "There is no folder %s for %s. Make it first."
                .formatted(target.getParent(), target.getFileName()));
      }
      Path draft = target.resolveSibling(".evalsync-" + UUID.randomUUID() + ".tmp");
      try {
        if (exists) {
          Files.copy(target, draft, StandardCopyOption.COPY_ATTRIBUTES);
        }
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
          content.writeTo(out);
        }
        try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
          channel.force(true);
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException | UncheckedIOException e) {
      throw new CannotFinishException(
          file
              + " can't be written, and is as it was. Check its folder and the free space: "
              + Texts.rootMessage(e),
          e);
    }
  }

  static void requireReplaceable(Path file, BooleanSupplier unchanged) {
    if (!Files.isWritable(file)) {
      throw new CannotFinishException(
          file + " is read-only, so nothing was written. Make it writable.");
    }
    if (!unchanged.getAsBoolean()) {
      throw new CannotFinishException(
          file + " changed meanwhile, so nothing was written. Try again.");
    }
  }
}
