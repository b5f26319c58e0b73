package dev.evalsync.ingest.git;

import java.io.IOException;
import java.util.List;
import org.eclipse.jgit.ignore.FastIgnoreRule;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;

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
    // With the earlier commit gone, a run too many is the safer mistake.
    if (!ObjectId.isId(known) || !repository.getObjectDatabase().has(ObjectId.fromString(known))) {
      return true;
    }
    try (TreeWalk walk = new TreeWalk(repository)) {
      walk.addTree(repository.parseCommit(ObjectId.fromString(known)).getTree());
      walk.addTree(tip.getTree());
      walk.setRecursive(true);
      walk.setFilter(TreeFilter.ANY_DIFF);
      while (walk.next()) {
        if (matches(walk.getPathString())) {
          return true;
        }
      }
      return false;
    }
  }

  private boolean matches(String path) {
    return rules.stream()
        .filter(rule -> rule.isMatch(path, false))
        .reduce((earlier, later) -> later)
        .map(FastIgnoreRule::getResult)
        .orElse(false);
  }
}
