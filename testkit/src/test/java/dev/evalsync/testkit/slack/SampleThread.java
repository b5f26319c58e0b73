package dev.evalsync.testkit.slack;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Resources;
import dev.evalsync.testkit.Api;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A thread and its right reading, from a file beside this class. The threads are model-written.
 *
 * <p>A thread begins with {@code # name}. Each message is its author, a star if it gets the
 * reaction, and its text or its JSON. Lines that begin with {@code =} give the right row, turn by
 * turn, or words that a draft's reply must hold. {@code \n} is a line break.
 *
 * @param marked the index of the message that gets the reaction
 * @param mayBeDraft set by {@code =unsure true}, where a person can tell the row and the reader
 *     need not
 */
public record SampleThread(
    String name,
    List<ObjectNode> messages,
    int marked,
    List<String> inputs,
    String answer,
    String note,
    Optional<String> draft,
    boolean mayBeDraft) {
  public static List<SampleThread> in(String file) {
    return Stream.of(Resources.text(SampleThread.class, file).split("(?m)^# "))
        .skip(1)
        .map(SampleThread::parse)
        .toList();
  }

  private static SampleThread parse(String text) {
    List<String> lines = text.strip().lines().toList();
    List<ObjectNode> messages = new ArrayList<>();
    Map<String, List<String>> right = new HashMap<>();
    int marked = 0;
    for (String line : lines.subList(1, lines.size())) {
      String[] parts = line.split(" ", 2);
      String value = parts[1].replace("\\n", "\n");
      if (parts[0].startsWith("=")) {
        right.computeIfAbsent(parts[0].substring(1), unused -> new ArrayList<>()).add(value);
        continue;
      }
      marked = parts[0].endsWith("*") ? messages.size() : marked;
      ObjectNode message = Payloads.message(parts[0].replace("*", ""), value);
      messages.add(
          value.startsWith("{")
              ? message.put("text", "").setAll((ObjectNode) Api.json(parts[1]))
              : message);
    }
    Function<String, Optional<String>> one =
        key -> right.getOrDefault(key, List.of()).stream().findFirst();
    return new SampleThread(
        lines.get(0),
        messages,
        marked,
        right.getOrDefault("input", List.of()),
        one.apply("answer").orElse(""),
        one.apply("note").orElse(""),
        one.apply("draft"),
        right.containsKey("unsure"));
  }

  @Override
  public String toString() {
    return name;
  }
}
