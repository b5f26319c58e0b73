package dev.evalsync.judge.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.BufferedReader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * A journal in a JSON Lines file. Each line is written unbuffered when its call ends, so it
 * survives {@code kill -9}. A line's key is a hash of the row and the target, and for a grade of
 * the judge too, so a call is made again if any of them has changed.
 */
public final class JournalFile implements Journal, AutoCloseable {
  private final Path file;
  private final String target;
  private final String judge;
  private final Map<String, JsonNode> earlier = new ConcurrentHashMap<>();
  // A FileChannel would be closed when a thread that uses it is interrupted.
  private final FileOutputStream out;
  private final int remembered;

  /** {@code target} and {@code judge} differ whenever their configurations do. */
  public JournalFile(Path file, String target, String judge) throws IOException {
    this.file = file;
    this.target = target;
    this.judge = judge;
    if (Files.exists(file)) {
      try (BufferedReader lines =
          new BufferedReader(new InputStreamReader(Files.newInputStream(file), UTF_8))) {
        // A crash may have left half a line, whose call is made again.
        lines
            .lines()
            .map(Json::parseOrMissing)
            .filter(JsonNode::isObject)
            .forEach(entry -> earlier.put(entry.path("key").asText(), entry));
      }
    }
    this.remembered = earlier.size();
    this.out = new FileOutputStream(file.toFile(), true);
  }

  /** How many finished calls the file held. */
  public int remembered() {
    return remembered;
  }

  @Override
  public Optional<Answer> answer(Example row, int repetition, Supplier<Optional<Answer>> call) {
    String key = answerKey(row, repetition);
    JsonNode known = earlier.get(key);
    if (known != null) {
      return Optional.of(Answer.of(known));
    }
    // A new answer needs a new grade.
    if (remembered > 0) {
      earlier.remove(gradeKey(row, repetition));
    }
    Optional<Answer> answer = call.get();
    answer.ifPresent(given -> write(given.toJson().put("key", key)));
    return answer;
  }

  @Override
  public Grade grade(Example row, int repetition, Supplier<Grade> call) {
    String key = gradeKey(row, repetition);
    JsonNode known = earlier.get(key);
    if (known != null) {
      return new Grade.Scored(known.path("score").asDouble(), known.path("reason").asText());
    }
    Grade grade = call.get();
    if (grade instanceof Grade.Scored scored) {
      ObjectNode entry = Json.object().put("reason", scored.reason()).put("score", scored.score());
      write(entry.put("key", key));
    }
    return grade;
  }

  private String answerKey(Example row, int repetition) {
    return key(target + Json.write(row.inputs()), row, repetition);
  }

  private String gradeKey(Example row, int repetition) {
    return key(target + judge + row.fingerprint(), row, repetition);
  }

  private static String key(String content, Example row, int repetition) {
    return Hashes.sha256(content + "\n" + repetition + "\n" + row.id()).substring(0, 32);
  }

  private void write(ObjectNode entry) {
    // The line break comes first, so that it also ends any half line that a crash left.
    byte[] line = ("\n" + Json.write(entry)).getBytes(UTF_8);
    try {
      synchronized (out) {
        out.write(line);
      }
    } catch (IOException e) {
      throw new CannotFinishException(
          "The run can't be saved to " + file + ": " + Texts.rootMessage(e));
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
