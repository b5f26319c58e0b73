package dev.evalsync.ingest.git;

import java.util.List;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.ignore.FastIgnoreRule;
import org.eclipse.jgit.lib.FileMode;

/** The files beside the dataset, such as prompts, whose change can alter every row's result. */
final class RerunPaths {
  private final List<String> patterns;
  private final List<FastIgnoreRule> rules;

  RerunPaths(List<String> written) {
    patterns = written.stream().map(pattern -> pattern.replaceFirst("^(!?)\\./", "$1/")).toList();
    rules = patterns.stream().map(FastIgnoreRule::new).toList();
  }

  /** A submodule or a link stands for a folder, any file in which may have changed. */
  boolean matches(DiffEntry change) {
    String path =
        change.getChangeType() == DiffEntry.ChangeType.DELETE
            ? change.getOldPath()
            : change.getNewPath();
    boolean folder =
        Stream.of(change.getOldMode(), change.getNewMode())
            .anyMatch(mode -> mode.equals(FileMode.GITLINK) || mode.equals(FileMode.SYMLINK));
    return (folder
            && patterns.stream()
                .anyMatch(pattern -> pattern.replaceFirst("^/", "").startsWith(path + "/")))
        || rules.stream()
            .filter(rule -> rule.isMatch(path, folder))
            .reduce((earlier, later) -> later)
            .map(FastIgnoreRule::getResult)
            .orElse(false);
  }
}
