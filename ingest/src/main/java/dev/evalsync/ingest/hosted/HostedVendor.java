package dev.evalsync.ingest.hosted;

import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.function.Function;

/**
 * A service that hosts datasets, such as LangSmith, and how the configuration names an account
 * there.
 *
 * @param source gives the vendor's key in the configuration, and the prefix in {@code
 *     langsmith:NAME}
 * @param title the vendor's name in messages
 * @param accountKeys the configuration keys that {@code account} reads
 * @param sourceKeys further keys that are allowed where the vendor is a dataset's source
 * @param account reads an account, taking what the section omits from the vendor's usual variables
 */
public record HostedVendor(
    Source source,
    String title,
    List<String> accountKeys,
    List<String> sourceKeys,
    Function<Section, HostedAccount> account) {
  public String key() {
    return source.label();
  }

  /** Reads a section that names a dataset and its account, and may also hold {@code otherKeys}. */
  public HostedLocation read(Section section, List<String> otherKeys) {
    section.allowAll(List.of("dataset"), accountKeys, otherKeys);
    return locate(section.required("dataset"), section);
  }

  /** The dataset of this name, in the account that {@code section} describes. */
  public HostedLocation locate(String dataset, Section section) {
    return new HostedLocation(this, account.apply(section), dataset);
  }
}
