package dev.evalsync.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Seeded rows of about 450 bytes, each with a note to mirror. */
final class SyntheticRows {
  private static final List<String> WORDS =
      List.of(
          "revenue",
          "plant",
          "office",
          "margin",
          "supplier",
          "founder",
          "market",
          "filing",
          "patent",
          "region",
          "customer",
          "product",
          "annual",
          "board",
          "contract",
          "fleet");

  private SyntheticRows() {}

  static String id(int n) {
    return String.format(Locale.ROOT, "row-%07d", n);
  }

  static ObjectNode row(int n) {
    Random random = new Random(n);
    ObjectNode row = Json.object().put("id", id(n));
    row.putObject("inputs")
        .put("input", "What does company " + n + " report about " + words(random, 18) + "?");
    row.putObject("outputs")
        .put("notes", "Should give " + random.nextInt(1000) + " and mention " + words(random, 14));
    row.putObject("metadata").put("bug_reference", "https://example.com/threads/" + n);
    row.putArray("tags").add(WORDS.get(n % WORDS.size()));
    return row;
  }

  static String lines(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(n -> Json.write(row(n)) + "\n")
        .collect(Collectors.joining());
  }

  private static String words(Random random, int count) {
    return random
        .ints(count, 0, WORDS.size())
        .mapToObj(WORDS::get)
        .collect(Collectors.joining(" "));
  }
}
