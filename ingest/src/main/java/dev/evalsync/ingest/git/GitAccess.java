package dev.evalsync.ingest.git;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.Secret;
import java.nio.file.Path;
import java.util.Optional;

/** The credentials for a remote. Nothing comes from the user's own git or SSH settings. */
public sealed interface GitAccess {
  /** For a path, or a remote that is open to all. */
  GitAccess OPEN = new Http(Optional.empty(), Network.DIRECT);

  /** Removes the secrets from a message that came from outside. */
  String redact(String text);

  /** A token, if the remote needs one, and the proxies and certificates on the way there. */
  record Http(Optional<Secret> token, Network network) implements GitAccess {
    @Override
    public String redact(String text) {
      return token.map(secret -> secret.redact(text)).orElse(text);
    }
  }

  /** A private key, and the file of known hosts. */
  record Ssh(Path key, Optional<Secret> passphrase, Path knownHosts) implements GitAccess {
    @Override
    public String redact(String text) {
      return passphrase.map(secret -> secret.redact(text)).orElse(text);
    }
  }
}
