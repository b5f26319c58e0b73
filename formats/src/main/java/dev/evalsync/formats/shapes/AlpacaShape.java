package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ToolShape;
import java.util.List;

/** Alpaca, where {@code instruction} and {@code input} together are the inputs. */
final class AlpacaShape implements ToolShape {

  @Override
  public void claimColumns(ColumnMapping columns) {
    if (columns.looksForInput()
        && !columns.taken().containsKey("input")
        && columns.unclaimed().containsAll(List.of("instruction", "input"))) {
      columns.claim("instruction", Role.IN_INPUTS, "instruction");
    }
  }
}
