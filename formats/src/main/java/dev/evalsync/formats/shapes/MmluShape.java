package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ToolShape;

/** MMLU and other multiple-choice sets, where the target must see the {@code choices}. */
final class MmluShape implements ToolShape {

  @Override
  public void claimLeftovers(ColumnMapping columns) {
    if (columns.has(Role.INPUT) && columns.unclaimed().contains("choices")) {
      columns.claim("choices", Role.IN_INPUTS, "choices");
    }
  }
}
