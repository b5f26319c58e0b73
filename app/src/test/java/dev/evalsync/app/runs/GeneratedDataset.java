package dev.evalsync.app.runs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A dataset file and an agent's mistakes, which a seed changes step by step as a team would. */
final class GeneratedDataset {
  private final Random random;
  private final Path file;
  private final List<ObjectNode> rows = new ArrayList<>();
  private volatile Set<String> answeredWrongly = Set.of();
  private int added;

  GeneratedDataset(long seed, Path file) {
    this.random = new Random(seed);
    this.file = file;
    IntStream.range(0, 14).forEach(n -> add());
    save();
  }

  String answer(String question) {
    return answeredWrongly.contains(question) ? "Lyon" : "Paris";
  }

  /** The agent now gets none, a few or nearly all of the questions wrong. */
  void changeAgent() {
    double share = List.of(0.0, 0.0, 0.2, 0.9).get(random.nextInt(4));
    answeredWrongly =
        rows.stream()
            .filter(row -> random.nextDouble() < share)
            .map(row -> row.get("input").asText())
            .collect(Collectors.toSet());
  }

  /** Makes one edit, and says which. */
  String edit() {
    ObjectNode row = rows.get(random.nextInt(rows.size()));
    String edit = List.of("add", "remove", "move", "tag", "note", "bug").get(random.nextInt(6));
    switch (edit) {
      case "add" -> add();
      case "remove" -> rows.remove(row);
      case "move" ->
          Collections.rotate(rows.subList(random.nextInt(rows.size() - 1), rows.size()), 1);
      case "tag" -> row.putArray("tags").add("t" + random.nextInt());
      case "note" -> row.put("notes", "Says Paris, version " + random.nextInt());
      default -> {
        if (row.remove("bug_reference") == null) {
          row.put("bug_reference", "BUG-1");
        }
      }
    }
    save();
    return edit;
  }

  /** Ids are out of order, and rows pass, fail, are skipped and error under several graders. */
  private void add() {
    String id = random.nextInt(1_000) + "-" + added++;
    ObjectNode row = Json.object().put("id", id).put("input", "q" + id).put("expected", "Paris");
    switch (random.nextInt(10)) {
      case 0, 1 -> row.put("grader", "contains");
      case 2 -> row.put("grader", "exact_match").remove("expected");
      case 3 -> row.put("min_score", 7);
      case 4, 5 -> row.put("bug_reference", "BUG-" + id);
      default -> row.putArray("tags").add("t" + random.nextInt(3));
    }
    rows.add(random.nextInt(rows.size() + 1), row);
  }

  /** In one move, so that the service never sees half of it. */
  private void save() {
    String lines = rows.stream().map(Json::write).collect(Collectors.joining("\n"));
    try {
      Path draft = TestFiles.write(file.resolveSibling(file.getFileName() + ".tmp"), lines);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
