package dev.evalsync.judge.checks;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares the tools that the target called with those that a check lists. */
final class ToolCallsCheck {
  private static final Set<String> KEYS = Set.of("name", "arguments", "count");
  private static final int MAX_COUNT = 100;

  /** A listed call. It matches a call that has at least these arguments. */
  private record Wanted(String name, JsonNode arguments, OptionalInt count) {
    static Wanted of(JsonNode item) {
      return new Wanted(
          (item.isTextual() ? item : item.path("name")).asText(),
          item.path("arguments"),
          item.has("count") ? OptionalInt.of(item.path("count").asInt()) : OptionalInt.empty());
    }

    boolean matches(ToolCall call) {
      return call.name().equals(name)
          && (arguments.isEmpty() || covers(call.arguments(), arguments));
    }

    @Override
    public String toString() {
      return shown(name, arguments);
    }
  }

  private final List<Wanted> listed;
  private final List<ToolCall> calls;

  private ToolCallsCheck(Check check, List<ToolCall> calls) {
    this.listed = CheckSyntax.values(check.value()).stream().map(Wanted::of).toList();
    this.calls = calls;
  }

  static Optional<String> fault(JsonNode value) {
    for (JsonNode item : CheckSyntax.values(value)) {
      boolean wellFormed =
          !Wanted.of(item).name().isBlank()
              && item.properties().stream().allMatch(entry -> KEYS.contains(entry.getKey()))
              && (!item.has("arguments") || item.path("arguments").isObject())
              && (!item.has("count")
                  || (item.path("count").asText().matches("\\d{1,3}")
                      && item.path("count").asInt() <= MAX_COUNT));
      if (!wellFormed) {
        return Optional.of(
            "needs a list of calls, each with a name and optionally a map of arguments and a count,"
                + " such as [{name: find_order}].");
      }
    }
    return Optional.empty();
  }

  static Observation observe(Check check, List<ToolCall> calls) {
    ToolCallsCheck compared = new ToolCallsCheck(check, calls);
    String made =
        calls.isEmpty()
            ? "The target reported no tool call."
            : "The target called "
                + Texts.shorten(
                    calls.stream()
                        .map(call -> shown(call.name(), call.arguments()))
                        .collect(Collectors.joining(", ")),
                    500)
                + ".";
    // Under "not", each of the listed calls is ruled out, and not only all of them together.
    if (check.is("not")
        && !check.is("ordered")
        && !check.is("only")
        && !compared.listed.isEmpty()
        && compared.listed.stream().allMatch(one -> one.count().isEmpty())) {
      return new Observation(
          compared.listed.stream().anyMatch(one -> calls.stream().anyMatch(one::matches)), made);
    }
    Optional<String> mismatch =
        compared.mismatch(check.is("ordered"), check.is("only") || compared.listed.isEmpty());
    return new Observation(mismatch.isEmpty(), mismatch.map(why -> why + " " + made).orElse(made));
  }

  private Optional<String> mismatch(boolean ordered, boolean only) {
    List<Wanted> needed = new ArrayList<>();
    for (Wanted one : listed) {
      long times = calls.stream().filter(one::matches).count();
      if (one.count().isPresent() && times != one.count().getAsInt()) {
        return Optional.of(
            "%s was called %s, not %d."
                .formatted(one, Texts.count(times, "time"), one.count().getAsInt()));
      }
      needed.addAll(Collections.nCopies(one.count().orElse(1), one));
    }
    Map<Integer, Wanted> byCall = new HashMap<>();
    for (Wanted one : needed) {
      if (!assign(one, byCall, new HashSet<>())) {
        return Optional.of("A call of " + one + " is missing.");
      }
    }
    Optional<ToolCall> other =
        calls.stream()
            .filter(call -> only && needed.stream().noneMatch(one -> one.matches(call)))
            .findFirst();
    if (other.isPresent()) {
      return Optional.of("The call of " + other.get().name() + " was not expected.");
    }
    return ordered && !inOrder(needed)
        ? Optional.of("The calls are not in the listed order.")
        : Optional.empty();
  }

  /**
   * Gives each listed call a call of its own, moving earlier ones aside where they have a choice.
   */
  private boolean assign(Wanted one, Map<Integer, Wanted> byCall, Set<Integer> tried) {
    for (int i = 0; i < calls.size(); i++) {
      if (one.matches(calls.get(i))
          && tried.add(i)
          && (!byCall.containsKey(i) || assign(byCall.get(i), byCall, tried))) {
        byCall.put(i, one);
        return true;
      }
    }
    return false;
  }

  /** A listed call that comes before its turn breaks the order, even if it is made again later. */
  private boolean inOrder(List<Wanted> needed) {
    int next = 0;
    for (ToolCall call : calls) {
      if (next < needed.size() && needed.get(next).matches(call)) {
        next++;
      } else if (needed.subList(0, next).stream().noneMatch(one -> one.matches(call))
          && needed.stream().anyMatch(one -> one.matches(call))) {
        return false;
      }
    }
    return next == needed.size();
  }

  private static boolean covers(JsonNode given, JsonNode wanted) {
    if (wanted.isObject()) {
      return given.isObject()
          && wanted.properties().stream()
              .allMatch(entry -> covers(given.path(entry.getKey()), entry.getValue()));
    }
    if (wanted.isArray()) {
      return given.isArray()
          && given.size() == wanted.size()
          && IntStream.range(0, wanted.size()).allMatch(i -> covers(given.get(i), wanted.get(i)));
    }
    if (wanted.isNull()) {
      return given.isNull() || given.isMissingNode();
    }
    if (given.isNumber() && wanted.isNumber()) {
      return given.decimalValue().compareTo(wanted.decimalValue()) == 0;
    }
    return given.isValueNode() && !given.isNull() && given.asText().equals(wanted.asText());
  }

  private static String shown(String name, JsonNode arguments) {
    return name + (arguments.isEmpty() ? "" : " " + Texts.shorten(Json.write(arguments), 200));
  }
}
