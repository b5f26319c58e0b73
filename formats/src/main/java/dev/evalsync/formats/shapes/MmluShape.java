package dev.evalsync.formats.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.rows.Example;

/** MMLU and other multiple-choice sets, where the target must see the {@code choices}. */
final class MmluShape implements ToolShape {

  @Override
  public void claimLeftovers(ColumnMapping columns) {
    if (columns.has(Role.INPUT) && columns.unclaimed().contains("choices")) {
      columns.claim("choices", Role.IN_INPUTS, "choices");
    }
  }

  @Override
  public void complete(RowBuilder row, Reading reading) {
    JsonNode choices = row.inputs().path("choices");
    JsonNode expected = row.outputs().path(Example.EXPECTED);
    if (choices.isArray()
        && expected.asText().matches("\\d")
        && choices.valueStream().noneMatch(choice -> choice.asText().equals(expected.asText()))) {
      reading.guess(
          "The right answer is a number that is none of the choices, and is compared as it stands."
              + " If it is a choice's place, write its letter or its text.");
    }
  }
}
