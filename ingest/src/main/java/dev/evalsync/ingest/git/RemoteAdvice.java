package dev.evalsync.ingest.git;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Advice for the usual connection failures, which JGit tells apart only by their messages. */
final class RemoteAdvice {
  private static final List<Map.Entry<String, String>> BY_WORDS =
      List.of(
          Map.entry(
              "PKIX",
              "If a private authority signed its certificate, set git.ca_file or SSL_CERT_FILE."),
          Map.entry("authenticate with proxy", "Check the user and the password in HTTPS_PROXY."),
          Map.entry(
              ": 407 ", "The proxy refused it. Check the user and the password in HTTP_PROXY."),
          Map.entry("for CONNECT", "The proxy refused it. Check HTTPS_PROXY and NO_PROXY."),
          Map.entry("Authentication is required", "Name a token with git.token_env."),
          Map.entry("not authorized", "Check the token that git.token_env names."),
          Map.entry(
              "Server key did not validate",
              "Its host key is not the one in git.known_hosts_file. Verify the key, then put it"
                  + " there."),
          Map.entry(
              "Cannot log in",
              "Check git.ssh_key_file, the user in git.url, and git.ssh_passphrase_env if the key"
                  + " is encrypted."),
          Map.entry(
              "advertisement line: 'shallow",
              "A shallow remote needs git's protocol 2. Run 'git fetch --unshallow' there."));

  private RemoteAdvice() {}

  static Optional<String> on(Throwable error) {
    String said =
        Stream.iterate(error, Objects::nonNull, Throwable::getCause)
            .map(Throwable::toString)
            .collect(Collectors.joining("\n"));
    return BY_WORDS.stream()
        .filter(entry -> said.contains(entry.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
