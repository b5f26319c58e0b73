package dev.evalsync.ingest.git;

import java.io.IOException;
import java.util.List;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.ignore.FastIgnoreRule;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;

/** The files beside the dataset, such as prompts, whose change can alter every row's result. */
final class RerunPaths {
  private final List<FastIgnoreRule> rules;

  RerunPaths(List<String> patterns) {
    rules =
        patterns.stream()
            .map(pattern -> new FastIgnoreRule(pattern.replaceFirst("^(!?)\\./", "$1/")))
            .toList();
  }

  /** Compares trees, so it also sees what a force push took away. */
  boolean changed(Repository repository, String known, RevCommit tip) throws IOException {
    if (rules.isEmpty()) {
      return false;
    }
    // If the earlier commit is gone, the files can't be compared, so run to be safe.
    if (!ObjectId.isId(known) || !repository.getObjectDatabase().has(ObjectId.fromString(known))) {
      return true;
    }
    ObjectId before = repository.parseCommit(ObjectId.fromString(known)).getTree();
    return TreeFiles.diff(repository, before, tip.getTree(), "").stream()
        .map(
            file ->
                file.getChangeType() == DiffEntry.ChangeType.DELETE
                    ? file.getOldPath()
                    : file.getNewPath())
        .anyMatch(this::matches);
  }

  private boolean matches(String path) {
    return rules.stream()
        .filter(rule -> rule.isMatch(path, false))
        .reduce((earlier, later) -> later)
        .map(FastIgnoreRule::getResult)
        .orElse(false);
  }
}
