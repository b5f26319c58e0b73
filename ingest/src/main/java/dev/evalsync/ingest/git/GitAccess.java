package dev.evalsync.ingest.git;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.Secret;
import java.nio.file.Path;
import java.util.Optional;

/** The credentials for a remote. Nothing comes from the user's own git or SSH settings. */
public sealed interface GitAccess {

  Optional<Secret> secret();

  /** Removes the secret from a message that came from outside. */
  default String redact(String text) {
    return secret().map(secret -> secret.redact(text)).orElse(text);
  }

  /** A token, if the remote needs one, and the proxies and certificates on the way there. */
  record Http(Optional<Secret> secret, Network network) implements GitAccess {}

  /** A private key, its passphrase if it has one, and the file of known hosts. */
  record Ssh(Path key, Optional<Secret> secret, Path knownHosts) implements GitAccess {}
}
