package dev.evalsync.config;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.config.Section;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.git.GitAccess;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.git.previews.BranchPatterns;
import dev.evalsync.ingest.hosts.HostSettings;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A branch of a git repository as a source: the {@code git} section.
 *
 * @param hookSecret turns on the push hook
 * @param host the API for commit statuses and write-back's request, if either uses one
 */
public record GitConfig(
    GitSettings settings,
    Duration poll,
    Optional<Secret> hookSecret,
    Optional<HostSettings> host,
    boolean commitStatus,
    boolean writeBack,
    BranchPatterns previews)
    implements SourceConfig {

  private static final Pattern BRANCH =
      Pattern.compile(
          "(?!.*(\\.\\.|//|@\\{|/\\.|\\.lock(/|$)|[/.]$))(?![-/.])[^\\s\\p{Cntrl}~^:?*\\[\\\\]+");

  static GitConfig read(Section git) {
    git.allow(
        "url",
        "branch",
        "path",
        "poll",
        "webhook_secret_env",
        "token_env",
        "ca_file",
        "ssh_key_file",
        "ssh_passphrase_env",
        "known_hosts_file",
        "host",
        "api_url",
        "repository",
        "commit_status",
        "rerun_on",
        "write_back",
        "previews");
    GitUrl url = GitUrl.read(git);
    String branch = git.text("branch").orElse("main").replaceFirst("^refs/heads/", "");
    if (!BRANCH.matcher(branch).matches()) {
      throw git.error("branch", "must be the name of one branch, such as main.");
    }
    List<String> rerunOn = git.texts("rerun_on");
    if (rerunOn.stream().anyMatch(String::isBlank)) {
      throw git.error("rerun_on", "must list paths in the repository, such as prompts/.");
    }
    List<String> previews = git.texts("previews");
    if (previews.stream()
        .anyMatch(
            pattern -> pattern.isBlank() || pattern.equals("true") || pattern.equals("false"))) {
      throw git.error("previews", "must list patterns of branch names, such as [\"*\"].");
    }
    boolean hasApi = git.has("token_env") && (git.has("host") || url.publicHost().isPresent());
    boolean commitStatus = git.flag("commit_status").orElse(!previews.isEmpty() && hasApi);
    boolean writeBack = git.flag("write_back").orElse(false);
    return new GitConfig(
        new GitSettings(url.text(), branch, git.text("path").orElse(""), access(git, url), rerunOn),
        git.duration("poll").orElse(Duration.ofSeconds(60)),
        git.secret("webhook_secret_env"),
        host(git, url, commitStatus, writeBack),
        commitStatus,
        writeBack,
        new BranchPatterns(previews, branch));
  }

  private static GitAccess access(Section git, GitUrl url) {
    if (!url.isSsh()) {
      for (String key : List.of("ssh_key_file", "ssh_passphrase_env", "known_hosts_file")) {
        if (git.has(key)) {
          throw git.error(key, "needs an SSH url, such as git@github.com:acme/evals.git.");
        }
      }
      return new GitAccess.Http(git.secret("token_env"), network(git));
    }
    return new GitAccess.Ssh(
        sshFile(git, "ssh_key_file"),
        git.secret("ssh_passphrase_env"),
        sshFile(git, "known_hosts_file"));
  }

  private static Network network(Section git) {
    Network usual = Network.of(git.variables().secrets());
    return git.path("ca_file").map(file -> usual.trustingOnly(file, "git.ca_file")).orElse(usual);
  }

  private static Path sshFile(Section git, String key) {
    String missing =
        "is missing. An SSH url needs ssh_key_file and known_hosts_file, since ~/.ssh is not read.";
    return git.path(key).orElseThrow(() -> git.error(key, missing)).toAbsolutePath();
  }

  private static Optional<HostSettings> host(
      Section git, GitUrl url, boolean commitStatus, boolean writeBack) {
    String[] hosts =
        Stream.of(HostSettings.Kind.values())
            .map(host -> host.name().toLowerCase(Locale.ROOT))
            .toArray(String[]::new);
    Optional<HostSettings.Kind> kind =
        git.oneOf("host", hosts)
            .map(name -> HostSettings.Kind.valueOf(name.toUpperCase(Locale.ROOT)))
            .or(url::publicHost);
    // On other hosts, a token that only pushes the branch must stay enough for write-back.
    boolean usual =
        kind.filter(EnumSet.of(HostSettings.Kind.GITHUB, HostSettings.Kind.GITLAB)::contains)
            .isPresent();
    Optional<Secret> token = git.secret("token_env");
    boolean named = git.has("host") || git.has("api_url") || git.has("repository");
    if (!commitStatus && !(writeBack && (named || (usual && token.isPresent())))) {
      return Optional.empty();
    }
    String noHost = "is missing. Say whose API it is: " + String.join(", ", hosts) + ".";
    HostSettings.Kind api = kind.orElseThrow(() -> git.error("host", noHost));
    String repository = git.text("repository").orElse(url.repository());
    if (!api.isRepositoryName(repository)) {
      throw git.error("repository", "must name the repository on its host, such as acme/evals.");
    }
    URI base = git.url("api_url").or(() -> url.api(api)).orElseThrow(() -> git.missing("api_url"));
    if (token.isEmpty()) {
      throw git.error("token_env", "is missing. The host's API needs a token.");
    }
    return Optional.of(new HostSettings(api, base, repository, token.get(), network(git)));
  }

  @Override
  public <T> T match(
      Function<FilesSource, T> files,
      Function<GitConfig, T> git,
      Function<HostedConfig, T> hosted) {
    return git.apply(this);
  }

  @Override
  public List<Secret> secrets() {
    return Stream.of(host.map(HostSettings::token), hookSecret).flatMap(Optional::stream).toList();
  }

  @Override
  public String address() {
    return settings.toString();
  }

  @Override
  public RowSource open(DatasetReader reader, Path cache) {
    return new GitSource(settings, cache, reader);
  }

  /** Where a checkout of the repository has the dataset. */
  Path pathIn(Path checkout) {
    return checkout.resolve(settings.path()).toAbsolutePath().normalize();
  }
}
