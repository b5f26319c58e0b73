package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** promptfoo's tests, and its tables, where each column without two underscores is a variable. */
final class PromptfooShape implements ToolShape {

  private static final Pattern ASSERTION = Pattern.compile("assert|__expected\\d*");
  private static final String METADATA_PREFIX = "__metadata:";
  private static final Pattern METADATA = Pattern.compile(METADATA_PREFIX + ".+");

  @Override
  public Optional<String> warningForSetting(String key) {
    return key.equals("defaultTest")
        ? Optional.of(
            "The vars and assertions of defaultTest are not carried over. Put them on the tests.")
        : Optional.empty();
  }

  @Override
  public void claimColumns(ColumnMapping columns) {
    for (String key : columns.unclaimed()) {
      if (METADATA.matcher(key).matches()) {
        columns.claim(key, Role.IN_METADATA, key.substring(METADATA_PREFIX.length()));

      } else if (ASSERTION.matcher(key).matches()) {
        columns.claim(key, Role.ASSERTION, key);
      }
    }
    if (isTable(columns)) {
      columns.ignoreUsualNames();
      columns.prefixNewMetadata(METADATA_PREFIX);
    } else if (columns.keys().stream().anyMatch(METADATA.asMatchPredicate())) {
      columns.prefixNewMetadata("metadata.");
    }
  }

  @Override
  public void claimLeftovers(ColumnMapping columns) {
    for (String key : columns.unclaimed()) {
      if (key.equals("__description")) {
        columns.claim(key, Role.OTHER, "description");
      } else if (isTable(columns) && !key.startsWith("__")) {
        columns.claim(key, Role.IN_INPUTS, key);
      }
    }
  }

  @Override
  public void complete(RowBuilder row, Consumer<String> warn) {
    if (!row.assertions().isEmpty()) {
      PromptfooAssertions.carryOver(row.assertions(), row.outputs(), row.metadata(), warn);
    }
  }

  private static boolean isTable(ColumnMapping columns) {
    return columns.keys().stream().anyMatch(key -> key.startsWith("__expected"));
  }
}
