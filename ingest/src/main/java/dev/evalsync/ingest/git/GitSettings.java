package dev.evalsync.ingest.git;

import java.util.List;

/**
 * Where in git a dataset is. It comes from the configuration, never from a hook.
 *
 * @param path a file or folder in the repository; empty for all of it
 * @param rerunOn patterns, as in .gitignore, of the files whose change calls for a full run
 */
public record GitSettings(
    String url, String branch, String path, GitAccess access, List<String> rerunOn) {
  public GitSettings {
    path = path.replaceAll("^(\\.?/)+|/+$|^\\.$", "");
    rerunOn = List.copyOf(rerunOn);
  }

  /** The URL without a user, for messages. */
  public String shownUrl() {
    return url.replaceFirst("://[^/@]*@", "://");
  }

  @Override
  public String toString() {
    return shownUrl() + " " + branch + ":" + path;
  }
}
