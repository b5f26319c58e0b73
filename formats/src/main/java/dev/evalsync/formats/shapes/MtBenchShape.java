package dev.evalsync.formats.shapes;

import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ToolShape;

/** MT-Bench, whose {@code reference} has one answer for each of the {@code turns}. */
final class MtBenchShape implements ToolShape {

  @Override
  public void claimAfterInput(ColumnMapping columns) {
    // The list keeps its name, since under "expected" it would mean any one of the answers.
    if (columns.looksForInput()
        && columns.isTakenFrom("input", "turns")
        && columns.unclaimed().contains("reference")) {
      columns.claim("reference", Role.IN_OUTPUTS, "reference");
    }
  }
}
