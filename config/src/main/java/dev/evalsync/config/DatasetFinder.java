package dev.evalsync.config;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.schemas.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Looks in a project's folder for a dataset and its recorded answers. */
final class DatasetFinder {
  private static final List<String> USUAL_FOLDERS =
      List.of("evals", "eval", "datasets", "dataset", "examples");

  private DatasetFinder() {}

  /** The one dataset file in the folder, or its one subfolder with a usual name. */
  static Optional<Path> search(Path folder, Fields columns) {
    List<Path> found;
    try (Stream<Path> entries = Files.list(folder)) {
      found = entries.sorted().filter(entry -> isDataset(entry, columns)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (found.size() > 1) {
      throw new InvalidInputException(
          "There are several datasets here: "
              + found.stream().map(Path::toString).collect(Collectors.joining(", "))
              + ". Name one, or take them together with 'evalsync init .'.");
    }
    return found.stream().findFirst();
  }

  private static boolean isDataset(Path entry, Fields columns) {
    String name = String.valueOf(entry.getFileName());
    if (Files.isDirectory(entry)) {
      return USUAL_FOLDERS.contains(name) && !DatasetFile.under(entry).isEmpty();
    }
    if (!DatasetFile.holdsRows(name)) {
      return false;
    }
    return switch (FileFormats.of(name).orElseThrow().structure()) {
      // Any page would read as a row, and a table is a dataset even if its columns are unclear.
      case PAGE -> false;
      case TABLE -> true;
      case DOCUMENT -> {
        AtomicBoolean any = new AtomicBoolean();
        new DatasetReader(columns).salvage(DatasetFile.under(entry), row -> any.set(true));
        yield any.get();
      }
    };
  }

  static Optional<Path> answersBeside(Path folder, Path dataset) {
    return Stream.of(
            dataset.resolve("answers.jsonl"),
            dataset.resolveSibling("answers.jsonl"),
            folder.resolve("answers.jsonl"))
        .filter(file -> Files.isRegularFile(file) && !file.equals(dataset))
        .findFirst();
  }
}
