package dev.evalsync.formats;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.Texts;
import java.util.Optional;

/** What a file calls its dataset, as matchspec's do. Either part may be empty. */
@PublicApi
public record DatasetTitle(String name, String description) {
  public static final DatasetTitle NONE = new DatasetTitle("", "");

  /** This title, with another name if it has none. */
  public DatasetTitle orNamed(String other) {
    return name.isEmpty() ? new DatasetTitle(other, description) : this;
  }

  /** Both parts on one line, for a report. */
  public Optional<String> line() {
    String between = name.isEmpty() || description.isEmpty() ? "" : ": ";
    return Optional.of(Texts.shorten(Texts.oneLine(name + between + description).strip(), 200))
        .filter(line -> !line.isEmpty());
  }
}
