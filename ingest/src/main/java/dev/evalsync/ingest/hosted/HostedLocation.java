package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;

/** Where a hosted dataset is: the vendor, the account, and the dataset's name there. */
public record HostedLocation(HostedVendor vendor, HostedAccount account, String dataset) {
  /** Identifies the dataset without a secret, as in {@code langsmith:research at https://…}. */
  public String address() {
    return vendor.key() + ":" + dataset + " at " + RestClient.plain(account.baseUrl());
  }

  /** Throws {@link InvalidInputException} if one of the account's keys is not set. */
  public HostedDataset open() {
    for (Secret key : account.keys()) {
      if (!key.isSet()) {
        throw new InvalidInputException(
            "The environment variable %s is not set. Export the key from %s's settings in it."
                .formatted(key.variable(), vendor.title()));
      }
    }
    return account.dataset(dataset);
  }
}
