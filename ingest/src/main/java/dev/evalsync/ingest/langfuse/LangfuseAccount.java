package dev.evalsync.ingest.langfuse;

import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.config.Variables;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.hosted.HostedAccount;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.HostedVendor;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Source;
import java.net.URI;
import java.util.List;

/** An account in Langfuse. Its pair of keys belongs to one project. */
public record LangfuseAccount(URI baseUrl, Secret publicKey, Secret secretKey, Network network)
    implements HostedAccount {
  public static final HostedVendor VENDOR =
      new HostedVendor(
          Source.LANGFUSE,
          "Langfuse",
          List.of("base_url", "public_key_env", "secret_key_env"),
          List.of(),
          LangfuseAccount::read);

  /** Takes what the section omits from the variables that Langfuse's own clients read. */
  private static LangfuseAccount read(Section section) {
    Variables variables = section.variables();
    return new LangfuseAccount(
        section
            .url("base_url")
            .or(() -> variables.url("LANGFUSE_BASE_URL", "LANGFUSE_HOST", "LANGFUSE_BASEURL"))
            .orElse(URI.create("https://cloud.langfuse.com")),
        section.secret("public_key_env").orElse(variables.secret("LANGFUSE_PUBLIC_KEY")),
        section.secret("secret_key_env").orElse(variables.secret("LANGFUSE_SECRET_KEY")),
        Network.of(variables.secrets()));
  }

  @Override
  public List<Secret> keys() {
    return List.of(publicKey, secretKey);
  }

  @Override
  public HostedDataset dataset(String name) {
    return new LangfuseDataset(this, name);
  }
}
