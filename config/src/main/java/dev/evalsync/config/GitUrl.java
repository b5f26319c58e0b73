package dev.evalsync.config;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.hosts.HostSettings;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of {@code git.url}. No error repeats the URL, since it may hold a secret.
 *
 * @param scheme {@code file} for a path, whose other parts are empty
 * @param port with its colon, or empty
 */
record GitUrl(String text, String scheme, String server, String port, String repository) {
  private static final Pattern FULL =
      Pattern.compile(
          "(https?|ssh|git)://(?:(.*)@)?([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?(/.*)?");
  private static final Pattern SHORT_SSH = Pattern.compile("(?:([^/]*)@)?([^/@:]{2,}):(.*)");

  static GitUrl read(Section git) {
    String url = git.required("url").strip();
    Matcher full = FULL.matcher(url);
    Matcher ssh = SHORT_SSH.matcher(url);
    if (url.startsWith("file://")) {
      return new GitUrl(url, "file", "", "", "");
    }
    if (full.matches()) {
      String scheme = full.group(1);
      String user = requireNonNullElse(full.group(2), "");
      // A user name in an HTTP URL, with no token_env, is most likely the token itself.
      boolean userIsToken = scheme.startsWith("http") && !user.isEmpty() && !git.has("token_env");
      refuseSecret(git, user.contains(":") || userIsToken);
      return of(url, scheme, full.group(3), full.group(4), full.group(5));
    }
    if (url.contains("://")) {
      throw git.error(
          "url", "must be a path, or a URL that begins with https://, http://, ssh:// or git://.");
    }
    if (ssh.matches()) {
      refuseSecret(git, requireNonNullElse(ssh.group(1), "").contains(":"));
      return of(url, "ssh", ssh.group(2), null, ssh.group(3));
    }
    return new GitUrl(git.beside(url).toAbsolutePath().normalize().toString(), "file", "", "", "");
  }

  private static void refuseSecret(Section git, boolean found) {
    if (found) {
      throw git.error(
          "url",
          "must not hold a password or a token. Put that in an environment variable, and name the"
              + " variable with token_env.");
    }
  }

  private static GitUrl of(
      String url, String scheme, String server, @Nullable String port, @Nullable String path) {
    String repository = requireNonNullElse(path, "").replaceAll("^/+|(\\.git)?/*$", "");
    return new GitUrl(
        url, scheme, server.toLowerCase(Locale.ROOT), requireNonNullElse(port, ""), repository);
  }

  boolean isSsh() {
    return scheme.equals("ssh");
  }

  /** The host whose public server this is. */
  Optional<HostSettings.Kind> publicHost() {
    return Stream.of(HostSettings.Kind.values())
        .filter(kind -> kind.server().equals(server))
        .findFirst();
  }

  /** Where a host of this kind usually has its API. A local path has none. */
  Optional<URI> api(HostSettings.Kind kind) {
    if (server.isEmpty()) {
      return Optional.empty();
    }
    String site = scheme.startsWith("http") ? scheme + "://" + server + port : "https://" + server;
    String api =
        switch (kind) {
          case GITHUB -> server.equals(kind.server()) ? "https://api.github.com" : site + "/api/v3";
          case GITLAB -> site + "/api/v4";
          case GITEA, FORGEJO -> site + "/api/v1";
          case BITBUCKET ->
              server.equals(kind.server()) ? "https://api.bitbucket.org/2.0" : site + "/2.0";
        };
    return Optional.of(URI.create(api));
  }
}
