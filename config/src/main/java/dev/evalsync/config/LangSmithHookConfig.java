package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.langsmith.LangSmithAccount;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The {@code langsmith_hook} section, which lets an automation rule add rows to a dataset of any
 * source.
 *
 * @param account for looking up comments and large runs, if there is a key
 */
public record LangSmithHookConfig(Secret secret, boolean mask, Optional<LangSmithAccount> account) {
  static final String KEY = "langsmith_hook";

  static Optional<LangSmithHookConfig> read(Section dataset, Optional<SourceConfig> source) {
    Optional<LangSmithAccount> ofSource = source.flatMap(LangSmithHookConfig::accountOf);
    if (!dataset.has(KEY)) {
      return dataset
          .section("langsmith")
          .secret("webhook_secret_env")
          .map(secret -> new LangSmithHookConfig(secret, true, ofSource));
    }
    Section hook =
        dataset.section(KEY).allow("secret_env", "mask", "base_url", "api_key_env", "workspace_id");
    LangSmithAccount account =
        ofSource
            .filter(any -> LangSmithAccount.VENDOR.accountKeys().stream().noneMatch(hook::has))
            .orElseGet(() -> LangSmithAccount.read(hook));
    return Optional.of(
        new LangSmithHookConfig(
            hook.requiredSecret("secret_env"),
            hook.flag("mask").orElse(true),
            Optional.of(account).filter(any -> hook.has("api_key_env") || account.key().isSet())));
  }

  /**
   * The account in which to look up the trace links that people post in Slack: that of Slack's
   * dataset, or else that of any dataset, or else the one in the environment.
   */
  public static Optional<LangSmithAccount> accountForTraces(Config config, String slackDataset) {
    return config.datasets().stream()
        .sorted(Comparator.comparing(dataset -> !dataset.name().equals(slackDataset)))
        .flatMap(LangSmithHookConfig::accountsOf)
        .findFirst()
        .or(() -> Optional.of(LangSmithAccount.read(config.root().withKeys(Json.object()))))
        .filter(account -> account.key().isSet());
  }

  private static Stream<LangSmithAccount> accountsOf(DatasetConfig dataset) {
    return Stream.concat(
            Stream.of(
                dataset.source().flatMap(LangSmithHookConfig::accountOf),
                dataset.langSmithHook().flatMap(LangSmithHookConfig::account)),
            dataset.publish().stream().map(LangSmithHookConfig::accountAt))
        .flatMap(Optional::stream);
  }

  private static Optional<LangSmithAccount> accountOf(SourceConfig source) {
    return source instanceof HostedConfig hosted ? accountAt(hosted.location()) : Optional.empty();
  }

  private static Optional<LangSmithAccount> accountAt(HostedLocation location) {
    return location.account() instanceof LangSmithAccount account
        ? Optional.of(account)
        : Optional.empty();
  }
}
