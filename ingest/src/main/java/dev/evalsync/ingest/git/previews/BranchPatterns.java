package dev.evalsync.ingest.git.previews;

import dev.evalsync.ingest.git.GitMirror;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The branches that get previews. A star stands for any text, slashes included, and a pattern that
 * begins with {@code !} leaves out what an earlier one took in.
 */
public record BranchPatterns(List<String> patterns, String watched) {
  public boolean matches(String branch) {
    return !branch.equals(watched)
        && !branch.startsWith(GitMirror.OWN_BRANCHES)
        && patterns.stream()
            .filter(pattern -> fits(pattern.replaceFirst("^!", ""), branch))
            .reduce((earlier, later) -> later)
            .filter(last -> !last.startsWith("!"))
            .isPresent();
  }

  private static boolean fits(String pattern, String branch) {
    return branch.matches(
        Stream.of(pattern.split("\\*+", -1)).map(Pattern::quote).collect(Collectors.joining(".*")));
  }
}
