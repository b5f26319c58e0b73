package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.Synced;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/** One pass of the rule over a dataset, with a person's choices, and what it changed. */
final class SyncPass {
  private final SyncRule rule;
  private final Set<String> takeNote;
  private final Set<String> pin;
  private final Map<Synced.Action, Integer> actions = new EnumMap<>(Synced.Action.class);
  private final Map<String, String> diverged = new LinkedHashMap<>();
  private final Map<String, String> refused = new LinkedHashMap<>();
  private final Set<String> unseen = new LinkedHashSet<>();
  private final List<Example> unexplained = new ArrayList<>();
  private EarlierNotes earlier = EarlierNotes.NONE;
  private int rows;

  SyncPass(SyncRule rule, Set<String> takeNote, Set<String> pin) {
    if (!Collections.disjoint(takeNote, pin)) {
      throw new InvalidInputException(
          "A row can't be given to both --take-note and --pin. Choose one.");
    }
    this.rule = rule;
    this.takeNote = takeNote;
    this.pin = pin;
    unseen.addAll(takeNote);
    unseen.addAll(pin);
  }

  /** Shows it a row, before anything is written. A choice that can't be met fails here. */
  void see(Example row) {
    rows++;
    if (unseen.remove(row.id())) {
      apply(row);
    } else if (row.unexplainedCopy().isPresent()) {
      unexplained.add(row);
    }
  }

  /** Call it after all rows were seen. {@code history} finds the earlier notes of some. */
  void begin(Function<List<Example>, EarlierNotes> history) {
    if (!unseen.isEmpty()) {
      throw new InvalidInputException(
          "There is no row \""
              + String.join("\" or \"", unseen)
              + "\". 'evalsync check' shows the ids.");
    }
    earlier = history.apply(unexplained);
  }

  Synced apply(Example row) {
    if (takeNote.contains(row.id())) {
      return rule.takeNote(row);
    }
    return pin.contains(row.id()) ? rule.pin(row) : rule.apply(row, earlier.of(row.id()));
  }

  /** Applies the rule, and counts what it did. */
  Example count(Example row) {
    Synced synced = apply(row);
    if (!synced.example().equals(row)) {
      actions.merge(synced.action(), 1, Integer::sum);
    } else if (synced.state() == SyncState.DIVERGED) {
      diverged.put(row.id(), CheckReport.diverged(row));
    }
    return synced.example();
  }

  void refuse(String id, String why) {
    refused.put(id, why);
  }

  boolean refusedAny() {
    return !refused.isEmpty();
  }

  private int changed() {
    return actions.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** {@code place} says where the rows were changed. */
  void print(String place, boolean dryRun, PrintWriter out) {
    StringJoiner done = new StringJoiner(", ");
    actions.forEach(
        (action, count) ->
            done.add(
                switch (action) {
                  case COPY_NOTE -> Texts.count(count, "note") + " copied";
                  case REFRESH_STAMP -> Texts.count(count, "stamp") + " refreshed";
                  case DEFAULT_FAILURE_MODE ->
                      Texts.count(count, "row") + " given the default failure mode";
                  case PIN -> Texts.count(count, "row") + " pinned";
                  case NONE -> throw new IllegalStateException("A row changed with no action");
                }));
    out.println(
        actions.isEmpty()
            ? (refused.isEmpty() ? "Nothing to change in " : "Nothing changed in ")
                + Texts.count(rows, "row")
                + "."
            : String.format(
                Locale.ROOT,
                "%s %,d of %s in %s: %s.",
                dryRun ? "Would change" : "Changed",
                changed(),
                Texts.count(rows, "row"),
                Texts.oneLine(place),
                done));
    diverged.forEach(
        (id, advice) -> out.println(Texts.oneLine("Left diverged: " + id + ": " + advice)));
    refused.forEach((id, why) -> out.println(Texts.oneLine("Not written: " + id + ": " + why)));
  }

  ObjectNode toJson(boolean dryRun) {
    ObjectNode report =
        Json.object().put("rows", rows).put("changed", changed()).put("dry_run", dryRun);
    ObjectNode counts = report.putObject("actions");
    EnumSet.complementOf(EnumSet.of(Synced.Action.NONE))
        .forEach(action -> counts.put(action.label(), actions.getOrDefault(action, 0)));
    diverged.keySet().forEach(report.putArray("diverged")::add);
    if (!refused.isEmpty()) {
      refused.forEach(report.putObject("not_written")::put);
    }
    return report;
  }
}
