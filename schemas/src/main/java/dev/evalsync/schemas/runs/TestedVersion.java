package dev.evalsync.schemas.runs;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The commit under test, as a target is told of it.
 *
 * @param prompts the target's prompt files at that commit; none where they are read from disk
 * @param branch set for a preview
 */
public record TestedVersion(String commit, List<PromptFile> prompts, @Nullable String branch) {
  /** {@code path} is as the configuration has it. */
  public record PromptFile(String path, String text) {}

  public static TestedVersion of(String commit) {
    return new TestedVersion(commit, List.of(), null);
  }

  public Optional<String> prompt(String path) {
    return prompts.stream()
        .filter(file -> file.path().equals(path))
        .map(PromptFile::text)
        .findFirst();
  }
}
