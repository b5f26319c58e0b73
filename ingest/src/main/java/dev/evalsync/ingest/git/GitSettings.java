package dev.evalsync.ingest.git;

/**
 * Where in git a dataset is. It comes from the configuration, never from a hook.
 *
 * @param path a file or folder in the repository; empty for all of it
 */
public record GitSettings(String url, String branch, String path) {
  public GitSettings {
    path = path.replaceAll("^(\\.?/)+|/+$|^\\.$", "");
  }

  /** The URL without a user or password, for messages. */
  public String shownUrl() {
    return url.replaceFirst("://[^/@]*@", "://");
  }

  @Override
  public String toString() {
    return shownUrl() + " " + branch + ":" + path;
  }
}
