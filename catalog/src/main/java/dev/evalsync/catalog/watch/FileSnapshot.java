package dev.evalsync.catalog.watch;

import static dev.evalsync.catalog.config.SafePaths.absolute;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Settings;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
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
    Backends backends = settings.backends();
    Set<Path> outputs =
        new HashSet<>(List.of(absolute(backends.dataDir()), absolute(backends.siteDir())));
    settings.validation().schemaDir().ifPresent(dir -> outputs.add(absolute(dir)));
    Map<Path, Stamp> files = new HashMap<>();
    for (Path root :
        List.of(
            settings.file(),
            settings.input().dir(),
            backends.html().templates(),
            backends.html().staticDir())) {
      try {
        Files.walkFileTree(
            absolute(root),
            Set.of(FileVisitOption.FOLLOW_LINKS),
            Integer.MAX_VALUE,
            new Visitor(absolute(root), outputs, files));
      } catch (IOException e) {
        // The folder changed during the walk, so the next snapshot will differ from this one.
        files.remove(absolute(root));
      }
    }
    return new FileSnapshot(files);
  }

  private static final class Visitor extends SimpleFileVisitor<Path> {
    private final Path root;
    private final Set<Path> outputs;
    private final Map<Path, Stamp> files;

    Visitor(Path root, Set<Path> outputs, Map<Path, Stamp> files) {
      this.root = root;
      this.outputs = outputs;
      this.files = files;
    }

    @Override
    public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
      boolean skip = isIgnored(folder) || (outputs.contains(folder) && !folder.equals(root));
      return skip ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
      if (!isIgnored(file)) {
        files.put(file, new Stamp(attributes.lastModifiedTime(), attributes.size()));
      }
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFileFailed(Path file, IOException error) {
      return FileVisitResult.CONTINUE;
    }

    private boolean isIgnored(Path path) {
      String name = String.valueOf(path.getFileName());
      return !path.equals(root)
          && (name.startsWith(".") || name.endsWith("~") || name.equals("node_modules"));
    }
  }
}
