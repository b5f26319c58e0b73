package dev.evalsync.ingest.hosted;

import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.List;

/** The address of a vendor's API, and the credentials for it. */
public interface HostedAccount {
  URI baseUrl();

  /** The keys that must be set before the account is used. */
  List<Secret> keys();

  /** A client for one dataset, which need not exist yet. It connects on first use. */
  HostedDataset dataset(String name);
}
