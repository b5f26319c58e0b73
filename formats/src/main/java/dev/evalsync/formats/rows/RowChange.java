package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/**
 * Values to set in one row.
 *
 * @param parent the keys that lead from the row to the object that takes the values
 */
public record RowChange(RawRow row, List<String> parent, Map<String, JsonNode> values) {}
