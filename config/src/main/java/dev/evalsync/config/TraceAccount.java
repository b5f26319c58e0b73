package dev.evalsync.config;

import dev.evalsync.ingest.langsmith.LangSmithApi;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Chooses the LangSmith account in which the trace links that people give in Slack are looked up.
 */
public final class TraceAccount {
  private TraceAccount() {}

  /** That of Slack's own dataset, or else of any dataset, or else the environment's. */
  public static Optional<LangSmithApi.Account> of(Config config) {
    String own = config.root().raw("slack").path("dataset").asText();
    return config.datasets().stream()
        .sorted(Comparator.comparing(dataset -> !dataset.name().equals(own)))
        .flatMap(TraceAccount::accounts)
        .findFirst()
        .or(
            () ->
                Optional.of(
                    HostedPlace.InLangSmith.account(Optional.empty(), config.root().variables())))
        .filter(account -> account.key().isSet());
  }

  private static Stream<LangSmithApi.Account> accounts(DatasetConfig dataset) {
    return Stream.of(
            dataset.source().flatMap(LangSmithHookConfig::accountOf).stream(),
            dataset.langSmithHook().flatMap(LangSmithHookConfig::account).stream(),
            dataset.publish().stream()
                .filter(HostedPlace.InLangSmith.class::isInstance)
                .map(place -> ((HostedPlace.InLangSmith) place).account()))
        .flatMap(accounts -> accounts);
  }
}
