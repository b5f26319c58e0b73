package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.langsmith.LangSmithApi;
import dev.evalsync.schemas.Secret;
import java.util.Optional;

/**
 * {@code langsmith_hook:}, which lets an automation rule add rows to a dataset of any source.
 *
 * @param account for looking up comments and large runs, if there is a key
 */
public record LangSmithHookConfig(
    Secret secret, boolean mask, Optional<LangSmithApi.Account> account) {
  static final String KEY = "langsmith_hook";

  static Optional<LangSmithHookConfig> read(Section dataset, Optional<SourceConfig> source) {
    Optional<LangSmithApi.Account> ofSource = source.flatMap(LangSmithHookConfig::accountOf);
    if (!dataset.has(KEY)) {
      return dataset
          .section("langsmith")
          .secret("webhook_secret_env")
          .map(secret -> new LangSmithHookConfig(secret, true, ofSource));
    }
    Section hook =
        dataset.section(KEY).allow("secret_env", "mask", "base_url", "api_key_env", "workspace_id");
    LangSmithApi.Account account =
        ofSource
            .filter(any -> HostedPlace.InLangSmith.ACCOUNT_KEYS.stream().noneMatch(hook::has))
            .orElseGet(
                () -> HostedPlace.InLangSmith.account(Optional.of(hook), dataset.variables()));
    return Optional.of(
        new LangSmithHookConfig(
            hook.secret("secret_env").orElseThrow(() -> hook.missing("secret_env")),
            hook.flag("mask").orElse(true),
            Optional.of(account).filter(any -> hook.has("api_key_env") || account.key().isSet())));
  }

  static Optional<LangSmithApi.Account> accountOf(SourceConfig source) {
    return source instanceof HostedConfig config
            && config.hosted() instanceof HostedPlace.InLangSmith place
        ? Optional.of(place.account())
        : Optional.empty();
  }
}
