package dev.evalsync.catalog.site;

import dev.evalsync.catalog.model.Violation;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The likely mistakes in a site's templates, each once however many pages meet it. */
final class TemplateWarnings {
  private final Set<Violation> found = ConcurrentHashMap.newKeySet();
  private final Path folder;

  TemplateWarnings(Path folder) {
    this.folder = folder;
  }

  void add(String file, int line, String message) {
    found.add(new Violation("", "", "template", file, line, message));
  }

  /** For one whose line is not known. */
  void add(String message) {
    add(folder.toString(), 0, message);
  }

  List<Violation> all() {
    return found.stream()
        .sorted(
            Comparator.comparing(Violation::file)
                .thenComparingInt(Violation::line)
                .thenComparing(Violation::message))
        .toList();
  }
}
