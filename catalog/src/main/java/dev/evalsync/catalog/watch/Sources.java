package dev.evalsync.catalog.watch;

import static dev.evalsync.catalog.config.SafePaths.whole;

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
 * The state of all that a build reads; two are equal when nothing changed. Looking is slower than
 * the system's notifications, but works on mounted and network folders, where those stay silent.
 */
public record Sources(Map<Path, Stamp> files) {
  /** What tells one version of a file from the next. */
  public record Stamp(FileTime modified, long size) {}

  public static Sources of(Settings settings) {
    Backends to = settings.backends();
    Set<Path> outputs = new HashSet<>(List.of(whole(to.dataDir()), whole(to.siteDir())));
    settings.checks().schemaDir().ifPresent(dir -> outputs.add(whole(dir)));
    Map<Path, Stamp> files = new HashMap<>();
    for (Path root :
        List.of(
            settings.file(),
            settings.input().dir(),
            to.html().templates(),
            to.html().staticDir())) {
      try {
        Files.walkFileTree(
            whole(root),
            Set.of(FileVisitOption.FOLLOW_LINKS),
            Integer.MAX_VALUE,
            new Visitor(whole(root), outputs, files));
      } catch (IOException e) {
        // It changed under the walk, so the next look will differ from this one.
        files.remove(whole(root));
      }
    }
    return new Sources(files);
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
