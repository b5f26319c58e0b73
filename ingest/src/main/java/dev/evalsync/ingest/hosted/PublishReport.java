package dev.evalsync.ingest.hosted;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What publishing a dataset did to each row, or in a dry run would do. */
public final class PublishReport {
  /** What became of a row. */
  public enum Action {
    CREATED,
    UPDATED,
    REMOVED,
    UNCHANGED;

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final String destination;
  private final boolean dryRun;
  private final Map<Action, List<String>> ids = new EnumMap<>(Action.class);
  private final Map<String, String> refused = new LinkedHashMap<>();

  private List<String> heldBack = List.of();

  PublishReport(String destination, boolean dryRun) {
    this.destination = destination;
    this.dryRun = dryRun;
    Stream.of(Action.values()).forEach(action -> ids.put(action, new ArrayList<>()));
  }

  /** Runs the step for one row, and records its action or why the row was refused. */
  void record(String id, Supplier<Action> step) {
    try {
      requireNonNull(ids.get(step.get())).add(id);
    } catch (RowRefusedException e) {
      refused.put(id, requireNonNull(e.getMessage()));
    }
  }

  /** Records the rows that would be removed if a person allowed it. */
  void holdBack(Collection<String> rows) {
    heldBack = List.copyOf(rows);
  }

  public boolean refusedAny() {
    return !refused.isEmpty() || !heldBack.isEmpty();
  }

  /** The lines that tell a person what happened. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>();
    StringJoiner counts = new StringJoiner(", ", destination + ": ", ".");
    ids.forEach(
        (action, rows) -> {
          counts.add(String.format(Locale.ROOT, "%,d %s", rows.size(), action.label()));
          if (dryRun && action != Action.UNCHANGED) {
            rows.forEach(id -> lines.add("Would be " + action.label() + ": " + id));
          }
        });
    lines.add((dryRun ? "Would publish to " : "Published to ") + counts);
    refused.forEach((id, why) -> lines.add("Not published: " + id + ": " + why));
    if (!heldBack.isEmpty()) {
      lines.add(
          "Not removed: %s there that this path does not hold (%s). If that is meant, run it again with --allow-removals."
              .formatted(
                  Texts.count(heldBack.size(), "row"),
                  Texts.shorten(String.join(", ", heldBack), 200)));
    }
    return lines;
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("destination", destination);
    ids.forEach((action, rows) -> json.put(action.label(), rows.size()));
    refused.forEach(json.putObject("not_published")::put);
    heldBack.forEach(json.putArray("not_removed")::add);
    return json;
  }
}
