package dev.evalsync.ingest.hosts;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.Secret;
import java.net.URI;

/**
 * A repository as its host's API knows it.
 *
 * @param repository such as {@code acme/evals}
 */
public record HostSettings(Kind kind, URI api, String repository, Secret token, Network network) {
  /** The hosts whose APIs evalsync speaks. */
  public enum Kind {
    GITHUB("github.com", "[\\w.-]+/[\\w.-]+"),
    GITLAB("gitlab.com", "\\d+|[\\w.-]+(/[\\w.-]+)+"),
    GITEA("gitea.com", "[\\w.-]+/[\\w.-]+"),
    FORGEJO("codeberg.org", "[\\w.-]+/[\\w.-]+"),
    BITBUCKET("bitbucket.org", "[\\w.-]+/[\\w.-]+");

    private final String server;
    private final String repositoryPattern;

    Kind(String server, String repositoryPattern) {
      this.server = server;
      this.repositoryPattern = repositoryPattern;
    }

    /** The host's public server. */
    public String server() {
      return server;
    }

    public boolean isRepositoryName(String name) {
      return name.matches(repositoryPattern);
    }
  }
}
