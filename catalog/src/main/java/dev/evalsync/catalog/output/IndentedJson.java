package dev.evalsync.catalog.output;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Iterator;

/** JSON with one value a line, so that a change to a dataset reads well as a diff. */
public final class IndentedJson {
  private IndentedJson() {}

  public static String write(JsonNode value) {
    StringBuilder out = new StringBuilder();
    write(value, "\n", out);
    return out.append('\n').toString();
  }

  private static void write(JsonNode value, String newLine, StringBuilder out) {
    if (value.isTextual()) {
      quote(value.asText(), out);
    } else if (!value.isContainerNode()) {
      out.append(value.isMissingNode() ? "null" : value.asText());
    } else {
      String inner = newLine + "  ";
      String gap = "";
      Iterator<String> keys = value.fieldNames();
      out.append(value.isArray() ? '[' : '{');
      for (JsonNode item : value) {
        out.append(gap).append(inner);
        if (keys.hasNext()) {
          quote(keys.next(), out);
          out.append(": ");
        }
        write(item, inner, out);
        gap = ",";
      }
      out.append(value.isEmpty() ? "" : newLine).append(value.isArray() ? ']' : '}');
    }
  }

  private static void quote(String text, StringBuilder out) {
    out.append('"');
    JsonStringEncoder.getInstance().quoteAsString(text, out);
    out.append('"');
  }
}
