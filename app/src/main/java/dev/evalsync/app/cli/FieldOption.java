package dev.evalsync.app.cli;

import dev.evalsync.formats.Fields;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** {@code --field}, for the commands that read a dataset. */
public final class FieldOption {
  @Option(
      names = "--field",
      paramLabel = "PART=COLUMN",
      description = "The column that holds id, input, expected or notes.")
  private Map<String, String> columns = new HashMap<>();

  public Fields fields() {
    return new Fields(columns);
  }
}
