package dev.evalsync.ingest.hosts;

import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.hosts.HostSettings.Kind;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Links to a line of a file on the git host's own pages. */
public final class FileLinks {
  private static final Pattern REMOTE =
      Pattern.compile(
          "(?:\\w+://)?(?:[^/@]*@)?(?<server>[\\w.-]+)(?::\\d+/|[:/])/*(?<repository>[\\w./-]+?)(?:\\.git)?/*");

  private FileLinks() {}

  private record Repository(Kind kind, String address) {}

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
            repository ->
                repository.address + path(repository.kind, git.branch() + "/" + file, line));
  }

  private static Repository repository(HostSettings host) {
    String site =
        RestClient.plain(host.api())
            .replaceFirst("/(api/v\\d|2\\.0)$", "")
            .replaceFirst("//api\\.", "//");
    return new Repository(host.kind(), site + "/" + host.repository());
  }

  private static Optional<Repository> repository(String url) {
    Matcher remote = REMOTE.matcher(url);
    return Stream.of(Kind.values())
        .filter(
            kind ->
                remote.matches()
                    && remote.group("server").startsWith(kind.server().replaceFirst("\\w+$", "")))
        .findFirst()
        .map(
            kind ->
                new Repository(
                    kind, "https://" + remote.group("server") + "/" + remote.group("repository")));
  }

  /** A host draws Markdown and tables, without line numbers, unless it is asked for their text. */
  private static String path(Kind kind, String branchAndFile, int line) {
    String path = RestClient.encode(branchAndFile).replace("%2F", "/");
    boolean drawn = path.matches(".*\\.(md|markdown|csv|tsv)");
    return switch (kind) {
      case GITHUB -> "/blob/" + path + (drawn ? "?plain=1" : "") + "#L" + line;
      case GITLAB -> "/-/blob/" + path + (drawn ? "?plain=1" : "") + "#L" + line;
      case GITEA, FORGEJO -> "/src/branch/" + path + (drawn ? "?display=source" : "") + "#L" + line;
      case BITBUCKET -> "/src/" + path + "#lines-" + line;
    };
  }
}
