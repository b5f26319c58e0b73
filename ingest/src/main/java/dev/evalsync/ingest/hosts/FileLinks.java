package dev.evalsync.ingest.hosts;

import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.git.GitSettings;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Links to a line of a file on the git host's own pages. */
public final class FileLinks {
  private static final Pattern REMOTE =
      Pattern.compile(
          "(?:\\w+://)?(?:[^/@]*@)?(?<server>git(?:hub|lab)[\\w.-]*)(?::\\d+/|[:/])/*(?<repository>[\\w./-]+?)(?:\\.git)?/*");

  private FileLinks() {}

  /**
   * There is none unless the host is known: by its settings, or by a name such as
   * gitlab.example.com.
   */
  public static Optional<String> of(
      GitSettings git, Optional<HostSettings> host, String file, int line) {
    return host.filter(api -> api.repository().contains("/"))
        .map(FileLinks::repository)
        .or(() -> repository(git.url()))
        .map(
            blob ->
                blob
                    + encoded(git.branch())
                    + "/"
                    + encoded(file)
                    + (file.endsWith(".md") || file.matches(".*\\.[ct]sv") ? "?plain=1" : "")
                    + (line > 0 ? "#L" + line : ""));
  }

  private static String repository(HostSettings host) {
    String site =
        RestClient.plain(host.api()).replaceFirst("/api/v[34]$", "").replaceFirst("//api\\.", "//");
    return blob(site + "/" + host.repository(), host.kind() == HostSettings.Kind.GITLAB);
  }

  private static Optional<String> repository(String url) {
    Matcher remote = REMOTE.matcher(url);
    return remote.matches()
        ? Optional.of(
            blob(
                "https://" + remote.group("server") + "/" + remote.group("repository"),
                remote.group("server").startsWith("gitlab")))
        : Optional.empty();
  }

  private static String blob(String repository, boolean gitLab) {
    return repository + (gitLab ? "/-/blob/" : "/blob/");
  }

  private static String encoded(String path) {
    return RestClient.encode(path).replace("%2F", "/");
  }
}
