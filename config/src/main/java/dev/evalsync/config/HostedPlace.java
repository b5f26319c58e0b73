package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.config.Variables;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.langfuse.LangfuseDataset;
import dev.evalsync.ingest.langsmith.LangSmithApi;
import dev.evalsync.ingest.langsmith.LangSmithDataset;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A dataset in LangSmith or Langfuse, and the way in. What is not given comes from the environment.
 */
public sealed interface HostedPlace {
  List<String> VENDORS = List.of("langsmith", "langfuse");

  String dataset();

  /** Names it, without a secret. */
  String address();

  List<Secret> keys();

  /** Demands the keys. */
  HostedDataset open();

  /** {@code langsmith:}. */
  record InLangSmith(String dataset, LangSmithApi.Account account) implements HostedPlace {
    static final List<String> ACCOUNT_KEYS = List.of("base_url", "api_key_env", "workspace_id");

    static LangSmithApi.Account account(Optional<Section> given, Variables variables) {
      Optional<String> workspace =
          given
              .flatMap(section -> section.text("workspace_id"))
              .or(
                  () ->
                      variables
                          .first("LANGSMITH_WORKSPACE_ID", "LANGCHAIN_WORKSPACE_ID")
                          .map(Secret::reveal));
      if (workspace.filter(id -> !id.matches("[\\w.-]+")).isPresent()) {
        throw new InvalidInputException(
            "LANGSMITH_WORKSPACE_ID or workspace_id must be a workspace's id, a UUID.");
      }
      return new LangSmithApi.Account(
          given
              .flatMap(section -> section.url("base_url"))
              .or(() -> variables.url("LANGSMITH_ENDPOINT", "LANGCHAIN_ENDPOINT"))
              .orElse(URI.create("https://api.smith.langchain.com")),
          given
              .flatMap(section -> section.secret("api_key_env"))
              .orElseGet(() -> variables.secret("LANGSMITH_API_KEY", "LANGCHAIN_API_KEY")),
          workspace);
    }

    @Override
    public String address() {
      return "langsmith:" + dataset + " at " + RestClient.plain(account.baseUrl());
    }

    @Override
    public List<Secret> keys() {
      return List.of(account.key());
    }

    @Override
    public HostedDataset open() {
      keys().forEach(key -> require(key, "LangSmith"));
      return new LangSmithDataset(new LangSmithApi(account), dataset);
    }
  }

  /** {@code langfuse:}. */
  record InLangfuse(String dataset, LangfuseDataset.Account account) implements HostedPlace {
    static final List<String> ACCOUNT_KEYS =
        List.of("base_url", "public_key_env", "secret_key_env");

    static LangfuseDataset.Account account(Optional<Section> given, Variables variables) {
      return new LangfuseDataset.Account(
          given
              .flatMap(section -> section.url("base_url"))
              .or(() -> variables.url("LANGFUSE_BASE_URL", "LANGFUSE_HOST", "LANGFUSE_BASEURL"))
              .orElse(URI.create("https://cloud.langfuse.com")),
          given
              .flatMap(section -> section.secret("public_key_env"))
              .orElseGet(() -> variables.secret("LANGFUSE_PUBLIC_KEY")),
          given
              .flatMap(section -> section.secret("secret_key_env"))
              .orElseGet(() -> variables.secret("LANGFUSE_SECRET_KEY")));
    }

    @Override
    public String address() {
      return "langfuse:" + dataset + " at " + RestClient.plain(account.baseUrl());
    }

    @Override
    public List<Secret> keys() {
      return List.of(account.publicKey(), account.secretKey());
    }

    @Override
    public HostedDataset open() {
      keys().forEach(key -> require(key, "Langfuse"));
      return new LangfuseDataset(account, dataset);
    }
  }

  /** What {@code langsmith:NAME} or {@code langfuse:NAME} means; nothing for any other text. */
  static Optional<HostedPlace> parse(String text, Variables variables) {
    String[] parts = text.split(":", 2);
    if (parts.length < 2 || !VENDORS.contains(parts[0])) {
      return Optional.empty();
    }
    if (parts[1].isBlank()) {
      throw new InvalidInputException("Name the dataset, as in " + parts[0] + ":research.");
    }
    return Optional.of(of(parts[0], parts[1], Optional.empty(), variables));
  }

  /** Reads the mapping under {@code vendor}, which may also hold {@code otherKeys}. */
  static HostedPlace read(Section parent, String vendor, List<String> otherKeys) {
    Section section = parent.section(vendor);
    section.allow(
        Stream.of(
                List.of("dataset"),
                vendor.equals("langsmith") ? InLangSmith.ACCOUNT_KEYS : InLangfuse.ACCOUNT_KEYS,
                otherKeys)
            .flatMap(List::stream)
            .toArray(String[]::new));
    return of(vendor, section.required("dataset"), Optional.of(section), parent.variables());
  }

  private static HostedPlace of(
      String vendor, String dataset, Optional<Section> given, Variables variables) {
    return vendor.equals("langsmith")
        ? new InLangSmith(dataset, InLangSmith.account(given, variables))
        : new InLangfuse(dataset, InLangfuse.account(given, variables));
  }

  private static void require(Secret key, String vendor) {
    if (!key.isSet()) {
      throw new InvalidInputException(
          "The environment variable %s is not set. Export the key from %s's settings in it."
              .formatted(key.variable(), vendor));
    }
  }
}
