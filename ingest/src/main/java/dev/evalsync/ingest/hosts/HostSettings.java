package dev.evalsync.ingest.hosts;

import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A repository as its host's API knows it.
 *
 * @param repository such as {@code acme/evals}
 * @param authorities a PEM file of the only certificates to trust
 */
public record HostSettings(
    Kind kind, URI api, String repository, Secret token, Optional<Path> authorities) {
  /** Whose API it is. */
  public enum Kind {
    GITHUB,
    GITLAB
  }
}
