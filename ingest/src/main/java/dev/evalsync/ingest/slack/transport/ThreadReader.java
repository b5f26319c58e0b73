package dev.evalsync.ingest.slack.transport;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.json.Json;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Reads one whole thread. After a failure it goes on from the page that it had reached, since Slack
 * allows some apps only one page a minute.
 */
public final class ThreadReader {
  private static final int MAX_PAGES = 100;

  private final SlackApi api;
  private final String channel;
  // By id, since the first message can repeat on each page.
  private final Map<String, JsonNode> found = new LinkedHashMap<>();
  private String ts;
  private String cursor = "";
  private int pages;
  private boolean done;

  /** {@code ts} is any message of the thread. */
  public ThreadReader(SlackApi api, String channel, String ts) {
    this.api = api;
    this.channel = channel;
    this.ts = ts;
  }

  /** The thread's first message, as far as is known. */
  public String ts() {
    return ts;
  }

  /** All messages as Slack sent them, evalsync's own included. */
  public Collection<JsonNode> messages() throws SlackApi.RefusedException {
    while (!done) {
      readPage();
    }
    return found.values();
  }

  private void readPage() throws SlackApi.RefusedException {
    Map<String, String> arguments =
        new HashMap<>(Map.of("channel", channel, "ts", ts, "limit", "200"));
    if (!cursor.isEmpty()) {
      arguments.put("cursor", cursor);
    }
    JsonNode page;
    try {
      page = api.call("conversations.replies", arguments);
    } catch (SlackApi.RefusedException e) {
      if (cursor.isEmpty()) {
        throw e;
      }
      cursor = "";
      throw new CannotFinishException(
          e.getMessage() + " The thread is read from its start again.", e);
    }
    String first = Json.text(page.at("/messages/0/thread_ts"));
    if (pages++ == 0 && !first.isEmpty() && !first.equals(ts)) {
      // The id was that of a reply, for which Slack returns only itself. Start at the thread's
      // root.
      ts = first;
      return;
    }
    page.path("messages").forEach(message -> found.put(Json.text(message.path("ts")), message));
    cursor = Json.text(page.at("/response_metadata/next_cursor"));
    done = cursor.isEmpty() || pages >= MAX_PAGES;
  }
}
