package dev.evalsync.catalog.model;

import static dev.evalsync.catalog.config.SafePaths.absolute;

import dev.evalsync.catalog.config.Settings;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.FileVisitor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Lists the files that a build reads. */
public final class InputFiles {
  private InputFiles() {}

  /** The chosen files under {@code input.dir}, by their path. */
  static SortedMap<String, Path> chosen(Settings settings) {
    Settings.Input input = settings.input();
    if (Files.isRegularFile(input.dir())) {
      return new TreeMap<>(Map.of(String.valueOf(input.dir().getFileName()), input.dir()));
    }
    if (!Files.isDirectory(input.dir())) {
      throw new InvalidInputException(
          "%s: input.dir names %s, which does not exist. Name the folder of examples or pages."
              .formatted(settings.file(), input.dir()));
    }
    Set<Path> skipped = new HashSet<>(settings.outputs());
    skipped.add(absolute(settings.backends().html().templates()));
    skipped.add(absolute(settings.backends().html().staticDir()));
    SortedMap<String, Path> files =
        under(input.dir(), folder -> skipped.contains(absolute(folder)) || isIgnored(folder));
    files.keySet().removeIf(path -> !isChosen(path, input));
    return files;
  }

  /** Whether a file or folder is hidden, or belongs to a package manager. */
  public static boolean isIgnored(Path path) {
    String name = String.valueOf(path.getFileName());
    return name.startsWith(".") || name.equals("node_modules");
  }

  private static boolean isChosen(String path, Settings.Input input) {
    if (path.startsWith(".") || path.contains("/.") || input.exclude().matches(path)) {
      return false;
    }
    return input.include().isEmpty()
        ? FileFormats.isMarkdown(path) || DatasetFile.holdsRows(path)
        : input.include().matches(path);
  }

  /** All files below a folder, by their path from it. */
  public static SortedMap<String, Path> under(Path root, Predicate<Path> skipFolder) {
    SortedMap<String, Path> files = new TreeMap<>();

    FileVisitor<Path> visitor =
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
            return !folder.equals(root) && skipFolder.test(folder)
                ? FileVisitResult.SKIP_SUBTREE
                : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (attributes.isRegularFile()) {
              files.put(root.relativize(file).toString().replace(File.separatorChar, '/'), file);
            }
            return FileVisitResult.CONTINUE;
          }
        };
    try {
      Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, visitor);
    } catch (IOException e) {
      throw new InvalidInputException(root + " can't be listed: " + Texts.rootMessage(e), e);
    }
    return files;
  }
}
