package dev.evalsync.app.config;

import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.RowSource;
import dev.evalsync.ingest.git.GitSettings;
import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.schemas.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** {@code git:}. With no {@code hookSecret}, the push hook is off. */
public record GitConfig(GitSettings settings, Duration poll, Optional<Secret> hookSecret)
    implements SourceConfig {

  static GitConfig read(Section git) {
    git.allow("url", "branch", "path", "poll", "webhook_secret_env");
    String url = git.required("url");
    boolean remote = url.contains("://") || url.matches("[^/]{2,}:.*");
    GitSettings settings =
        new GitSettings(
            remote ? url : git.beside(url).toAbsolutePath().normalize().toString(),
            git.text("branch").orElse("main"),
            git.text("path").orElse(""));
    return new GitConfig(
        settings,
        git.duration("poll").orElse(Duration.ofSeconds(60)),
        git.secret("webhook_secret_env"));
  }

  @Override
  public String place() {
    return settings.toString();
  }

  @Override
  public RowSource open(DatasetReader reader, Path cache) {
    return new GitSource(settings, cache, reader);
  }
}
