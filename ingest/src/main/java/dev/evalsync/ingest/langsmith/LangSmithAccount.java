package dev.evalsync.ingest.langsmith;

import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.config.Variables;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.hosted.HostedAccount;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.HostedVendor;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Source;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/**
 * An account in LangSmith.
 *
 * @param workspace the workspace's id, which is needed when the key is valid for several
 */
public record LangSmithAccount(URI baseUrl, Secret key, Optional<String> workspace, Network network)
    implements HostedAccount {
  public static final HostedVendor VENDOR =
      new HostedVendor(
          Source.LANGSMITH,
          "LangSmith",
          List.of("base_url", "api_key_env", "workspace_id"),
          List.of("webhook_secret_env"),
          LangSmithAccount::read);

  /** Takes what the section omits from the variables that LangSmith's own clients read. */
  public static LangSmithAccount read(Section section) {
    Variables variables = section.variables();
    Optional<Secret> usualWorkspace =
        variables.first("LANGSMITH_WORKSPACE_ID", "LANGCHAIN_WORKSPACE_ID");
    Optional<String> workspace =
        section.text("workspace_id").or(() -> usualWorkspace.map(Secret::reveal));
    if (workspace.filter(id -> !id.matches("[\\w.-]+")).isPresent()) {
      throw new InvalidInputException(
          "LANGSMITH_WORKSPACE_ID or workspace_id must be a workspace's id, a UUID.");
    }
    URI baseUrl =
        section
            .url("base_url")
            .or(() -> variables.url("LANGSMITH_ENDPOINT", "LANGCHAIN_ENDPOINT"))
            .orElse(URI.create("https://api.smith.langchain.com"));
    Secret usualKey = variables.secret("LANGSMITH_API_KEY", "LANGCHAIN_API_KEY");
    Secret key = section.secret("api_key_env").orElse(usualKey);
    return new LangSmithAccount(baseUrl, key, workspace, Network.of(variables.secrets()));
  }

  @Override
  public List<Secret> keys() {
    return List.of(key);
  }

  @Override
  public HostedDataset dataset(String name) {
    return new LangSmithDataset(new LangSmithApi(this), name);
  }
}
