package dev.evalsync.schemas.runs;

import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * What a target's {@code revision_url} reported.
 *
 * @param commits each word of its reply that can be a commit, whole or shortened
 * @param said the reply or the failure, for a message
 */
public record Deployed(List<String> commits, String said) {
  private static final Pattern COMMIT = Pattern.compile("(?<![0-9a-f])[0-9a-f]{7,64}(?![0-9a-z])");

  public static Deployed in(String reply, String said) {
    return new Deployed(
        COMMIT
            .matcher(reply.toLowerCase(Locale.ROOT))
            .results()
            .map(MatchResult::group)
            .limit(100)
            .toList(),
        said);
  }

  public static Deployed unknown(String why) {
    return new Deployed(List.of(), why);
  }

  public boolean is(String commit) {
    return commits.stream().anyMatch(commit::startsWith);
  }

  /** Why there is no verdict on a commit that was waited for in vain. */
  public String never(String commit) {
    return "The target's revision_url did not report commit %.7s within revision_timeout. %s"
        .formatted(commit, said);
  }
}
