package dev.evalsync.sync.pass;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.Synced;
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

/**
 * Applies the rule to a whole dataset, with a person's {@code --take-note} and {@code --pin}, and
 * counts what changed. Give every row to {@link #inspect}, call {@link #begin}, and then give each
 * row to {@link #applyAndCount}.
 */
public final class SyncPass {
  private final SyncRule rule;
  private final Set<String> takeNote;
  private final Set<String> pin;
  private final Map<Synced.Action, Integer> actions = new EnumMap<>(Synced.Action.class);
  private final Map<String, String> diverged = new LinkedHashMap<>();
  private final Map<String, String> refused = new LinkedHashMap<>();
  private final Set<String> unknownIds = new LinkedHashSet<>();
  private final List<Example> unexplained = new ArrayList<>();
  private Map<String, List<String>> earlierNotes = Map.of();
  private int rows;

  public SyncPass(SyncRule rule, Set<String> takeNote, Set<String> pin) {
    if (!Collections.disjoint(takeNote, pin)) {
      throw new InvalidInputException(
          "A row can't be given to both --take-note and --pin. Choose one.");
    }
    this.rule = rule;
    this.takeNote = takeNote;
    this.pin = pin;
    unknownIds.addAll(takeNote);
    unknownIds.addAll(pin);
  }

  /** Looks at a row before anything is written, so that an impossible choice fails early. */
  public void inspect(Example row) {
    rows++;
    if (unknownIds.remove(row.id())) {
      apply(row);
    } else if (row.unexplainedCopy().isPresent()) {
      unexplained.add(row);
    }
  }

  /** Checks that every chosen row exists, and looks up earlier notes. */
  public void begin(EarlierNotesLookup history) {
    if (!unknownIds.isEmpty()) {
      String ids = String.join("\" or \"", unknownIds);
      throw new InvalidInputException(
          "There is no row \"" + ids + "\". 'evalsync check' shows the ids.");
    }
    earlierNotes = history.find(unexplained);
  }

  /** The row after the rule. Nothing is counted. */
  public Example apply(Example row) {
    return sync(row).example();
  }

  private Synced sync(Example row) {
    if (takeNote.contains(row.id())) {
      return rule.takeNote(row);
    }
    return pin.contains(row.id())
        ? rule.pin(row)
        : rule.apply(row, earlierNotes.getOrDefault(row.id(), List.of()));
  }

  /** Returns the row after the rule, and counts the change unless the row was refused. */
  public Example applyAndCount(Example row) {
    Synced synced = sync(row);
    if (refused.containsKey(row.id())) {
      return synced.example();
    }
    if (!synced.example().equals(row)) {
      actions.merge(synced.action(), 1, Integer::sum);
    } else if (synced.state() == SyncState.DIVERGED) {
      diverged.put(row.id(), CheckReport.divergedAdvice(row));
    }
    return synced.example();
  }

  /** Records that the source would not take the change to a row. */
  public void refuse(String id, String why) {
    refused.put(id, why);
  }

  /** Records a row that its file could not take a change to, if the rule would change it. */
  public Example leave(Example row, String why) {
    Example synced = apply(row);
    if (synced.equals(row)) {
      return applyAndCount(row);
    }
    refuse(row.id(), why);
    return synced;
  }

  /** The ids of the rows that were not written. */
  public Set<String> refusedIds() {
    return refused.keySet();
  }

  private int changed() {
    return actions.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** The lines that tell a person what changed. {@code place} says where, such as "2 files". */
  public List<String> summary(String place, boolean dryRun) {
    StringJoiner done = new StringJoiner(", ");
    actions.forEach((action, count) -> done.add(describe(action, count)));
    String all = Texts.count(rows, "row");
    List<String> lines = new ArrayList<>();
    if (actions.isEmpty()) {
      lines.add((refused.isEmpty() ? "Nothing to change in " : "Nothing changed in ") + all + ".");
    } else {
      String verb = dryRun ? "Would change" : "Changed";
      lines.add(
          String.format(Locale.ROOT, "%s %,d of %s in %s: %s.", verb, changed(), all, place, done));
    }
    diverged.forEach((id, advice) -> lines.add("Left diverged: " + id + ": " + advice));
    Map<String, List<String>> byReason = new LinkedHashMap<>();
    refused.forEach((id, why) -> byReason.computeIfAbsent(why, key -> new ArrayList<>()).add(id));
    byReason.forEach(
        (why, ids) ->
            lines.add("Not written: " + Texts.shorten(String.join(", ", ids), 200) + ": " + why));
    return lines;
  }

  private static String describe(Synced.Action action, int count) {
    return switch (action) {
      case COPY_NOTE -> Texts.count(count, "note") + " copied";
      case REFRESH_STAMP -> Texts.count(count, "stamp") + " refreshed";
      case DEFAULT_FAILURE_MODE -> Texts.count(count, "row") + " given the default failure mode";
      case PIN -> Texts.count(count, "row") + " pinned";
      case NONE -> throw new IllegalStateException("A row changed with no action");
    };
  }

  public ObjectNode toJson(boolean dryRun) {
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
