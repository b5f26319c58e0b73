package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The commit that a folder has checked out.
 *
 * @param uncommitted whether tracked files differ from it
 */
record Checkout(String commit, boolean uncommitted) {
  private static final String COMMIT_LINE = "# branch.oid ";

  /** Nothing outside a repository, before its first commit, or where git is not installed. */
  static Optional<Checkout> of(Path folder) throws InterruptedException {
    Path start = folder.toAbsolutePath().normalize();
    if (Stream.iterate(start, Objects::nonNull, Path::getParent)
        .noneMatch(above -> Files.exists(above.resolve(".git")))) {
      return Optional.empty();
    }
    // The git program answers in milliseconds, where loading JGit would slow every run.
    try {
      Process git =
          new ProcessBuilder(
                  "git",
                  "--no-optional-locks",
                  "status",
                  "--porcelain=v2",
                  "--branch",
                  "--untracked-files=no")
              .directory(start.toFile())
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      List<String> lines = new String(git.getInputStream().readAllBytes(), UTF_8).lines().toList();
      boolean changed = lines.stream().anyMatch(line -> !line.startsWith("#"));
      return git.waitFor() != 0
          ? Optional.empty()
          : lines.stream()
              .filter(line -> line.matches(COMMIT_LINE + "\\p{XDigit}+"))
              .findFirst()
              .map(line -> new Checkout(line.substring(COMMIT_LINE.length()), changed));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
