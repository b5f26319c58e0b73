package dev.evalsync.config;

import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.util.ArrayList;
import java.util.List;

/** The secrets that the ingest role can't start without. */
public final class IngestSecrets {
  private IngestSecrets() {}

  /** Throws if any is missing. The error names all that are, so one more try is enough. */
  public static void require(Config config) {
    List<Secret> secrets = new ArrayList<>();
    for (DatasetConfig dataset : config.datasets()) {
      dataset.source().ifPresent(source -> secrets.addAll(source.secrets()));
      dataset.publish().forEach(location -> secrets.addAll(location.account().keys()));
      dataset.langSmithHook().ifPresent(hook -> secrets.add(hook.secret()));
    }
    config.slack().ifPresent(slack -> slack.secrets().forEach(secrets::add));
    List<String> unset =
        secrets.stream()
            .filter(secret -> !secret.isSet())
            .map(Secret::variable)
            .distinct()
            .toList();
    if (!unset.isEmpty()) {
      throw new InvalidInputException(
          (unset.size() == 1
                  ? "The environment variable %s is not set. Export it and try again."
                  : "The environment variables %s are not set. Export them and try again.")
              .formatted(String.join(", ", unset)));
    }
    config.slack().ifPresent(SlackSettings::requireTokensInPlace);
  }
}
