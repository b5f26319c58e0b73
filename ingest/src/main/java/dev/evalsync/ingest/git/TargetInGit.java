package dev.evalsync.ingest.git;

import java.util.List;

/**
 * What a repository has to do with a dataset's target.
 *
 * @param promptFiles the paths of its {@code system_file} and {@code prompt_file}, from the root
 * @param reportsCommit whether it has a {@code revision_url}
 */
public record TargetInGit(List<String> promptFiles, boolean reportsCommit) {
  public static final TargetInGit NONE = new TargetInGit(List.of(), false);
}
