package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.hosted.HostedVendor;
import dev.evalsync.ingest.langfuse.LangfuseAccount;
import dev.evalsync.ingest.langsmith.LangSmithAccount;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Lists the services that host datasets. */
final class HostedVendors {
  static final List<HostedVendor> ALL =
      Stream.of(Source.values()).flatMap(source -> of(source).stream()).toList();
  static final List<String> KEYS = ALL.stream().map(HostedVendor::key).toList();

  private HostedVendors() {}

  /** This switch has no default, so a new source does not compile until it is listed here. */
  private static Optional<HostedVendor> of(Source source) {
    return switch (source) {
      case LANGSMITH -> Optional.of(LangSmithAccount.VENDOR);
      case LANGFUSE -> Optional.of(LangfuseAccount.VENDOR);
      case FILES, GIT, API, SLACK -> Optional.empty();
    };
  }

  static Optional<HostedVendor> named(String key) {
    return ALL.stream().filter(vendor -> vendor.key().equals(key)).findFirst();
  }

  /** Parses an argument such as {@code langsmith:NAME}. Any other text gives an empty result. */
  static Optional<HostedLocation> parse(String text, Section root) {
    String[] parts = text.split(":", 2);
    Optional<HostedVendor> vendor = parts.length < 2 ? Optional.empty() : named(parts[0]);
    if (vendor.isPresent() && parts[1].isBlank()) {
      throw new InvalidInputException("Name the dataset, as in " + parts[0] + ":research.");
    }
    return vendor.map(found -> found.locate(parts[1], root.withKeys(Json.object())));
  }
}
