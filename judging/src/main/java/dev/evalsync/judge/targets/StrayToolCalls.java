package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.ToolCall;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Finds tool calls that a reply holds under another name or deeper down. A missed call would pass
 * "never calls".
 */
final class StrayToolCalls {
  private static final Pattern KEY =
      Pattern.compile(
          "(?i)tool_?(calls?|uses?|invocations)|tools_?(called|used)|(called|used)_?tools|function_?calls?|intermediate_?steps");
  private static final int MAX_DEPTH = 4;

  private StrayToolCalls() {}

  /** The calls by the path at which they stand. */
  static Map<String, List<ToolCall>> in(JsonNode reply) {
    Map<String, List<ToolCall>> found = new LinkedHashMap<>();
    search(reply, "", MAX_DEPTH, found);
    return found;
  }

  private static void search(
      JsonNode json, String path, int depth, Map<String, List<ToolCall>> found) {
    if (depth > 0 && json.isArray()) {
      json.forEach(item -> search(item, path + "[*]", depth - 1, found));
    }
    json.forEachEntry(
        (key, value) -> {
          String below = path.isEmpty() ? key : path + "." + key;
          if (KEY.matcher(key).matches()) {
            Answer.items(value)
                .filter(item -> item.isContainerNode() || item.isTextual())
                .forEach(
                    item ->
                        found
                            .computeIfAbsent(below, unused -> new ArrayList<>())
                            .add(ToolCall.of(item)));
          } else if (depth > 0
              && !key.matches("messages|(chat_)?history|inputs?|request|context")) {
            search(value, below, depth - 1, found);
          }
        });
  }
}
