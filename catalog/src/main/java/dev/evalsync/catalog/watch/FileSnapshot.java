package dev.evalsync.catalog.watch;

import static dev.evalsync.catalog.config.SafePaths.absolute;

import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.InputFiles;
import dev.evalsync.schemas.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * The size and time of every file that a build reads. Two snapshots are equal if nothing changed.
 * Polling is slower than file system events, but also works on mounted and network folders.
 */
public record FileSnapshot(Map<Path, Stamp> files) {
  /** Identifies one version of a file. */
  public record Stamp(FileTime modified, long size) {}

  public static FileSnapshot of(Settings settings) {
    Set<Path> outputs = settings.outputs();
    Map<Path, Stamp> files = new HashMap<>();
    for (Path input : settings.inputs()) {
      Path root = absolute(input);
      try {
        for (Path file :
            InputFiles.under(root, dir -> isIgnored(dir) || outputs.contains(dir)).values()) {
          if (file.equals(root) || !isIgnored(file)) {
            files.put(file, new Stamp(Files.getLastModifiedTime(file), Files.size(file)));
          }
        }
      } catch (IOException | InvalidInputException e) {
        // The folder is missing or changed meanwhile. The snapshot differs once it can be listed.
      }
    }
    return new FileSnapshot(files);
  }

  private static boolean isIgnored(Path path) {
    return InputFiles.isIgnored(path) || path.toString().endsWith("~");
  }
}
