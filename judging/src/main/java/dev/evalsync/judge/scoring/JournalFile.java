package dev.evalsync.judge.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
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
  private final Map<String, byte[]> earlier = new ConcurrentHashMap<>();
  // A FileChannel would be closed when a thread that uses it is interrupted.
  private final FileOutputStream out;
  private final int remembered;

  private record Entry(String key, @JsonUnwrapped Object call) {}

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
            .forEach(
                line ->
                    Optional.ofNullable(Json.parseOrMissing(line).path("key").textValue())
                        .ifPresent(key -> earlier.put(key, line.getBytes(UTF_8))));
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
  public Optional<Reply> answer(Example row, int repetition, Supplier<Optional<Reply>> call) {
    String key = answerKey(row, repetition);
    byte[] known = earlier.get(key);
    if (known != null) {
      return Optional.of(RecordJson.restore(known, Reply.class));
    }
    // A new answer needs a new grade.
    if (remembered > 0) {
      earlier.remove(gradeKey(row, repetition));
    }
    Optional<Reply> answer = call.get();
    answer.ifPresent(given -> write(new Entry(key, given)));
    return answer;
  }

  @Override
  public Grade grade(Example row, int repetition, Supplier<Grade> call) {
    String key = gradeKey(row, repetition);
    byte[] known = earlier.get(key);
    if (known != null) {
      return RecordJson.restore(known, Grade.Scored.class);
    }
    Grade grade = call.get();
    if (grade instanceof Grade.Scored scored) {
      write(new Entry(key, scored));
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

  private void write(Entry entry) {
    // The line break comes first, so that it also ends any half line that a crash left.
    byte[] line = ("\n" + RecordJson.string(entry)).getBytes(UTF_8);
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
