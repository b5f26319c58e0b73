package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.NotFoundException;
import java.util.List;

/**
 * The datasets that the service answers for: the configured ones. Where none is configured, any
 * name will do, and its first row creates it.
 */
public record KnownDatasets(List<String> configured) {
  public boolean accepts(String name) {
    return configured.isEmpty() ? DatasetName.isValid(name) : configured.contains(name);
  }

  /** Returns the name, or throws {@link NotFoundException}. */
  public String require(String name) {
    if (configured.isEmpty()) {
      return DatasetName.check(name);
    }
    if (!configured.contains(name)) {
      throw new NotFoundException(
          "There is no dataset \""
              + name
              + "\". Use one of "
              + String.join(", ", configured)
              + ", or add it to evalsync.yml.");
    }
    return name;
  }
}
