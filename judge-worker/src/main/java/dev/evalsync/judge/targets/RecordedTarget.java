package dev.evalsync.judge.targets;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers from a JSON Lines file, which is read again when it changes. */
public final class RecordedTarget implements Target {
  private final Path file;
  private Map<String, List<Answer>> answers = Map.of();
  private @Nullable FileTime readAt;

  /** Reads the file at once, so that a bad one is refused before any work starts. */
  public RecordedTarget(Path file) {
    this.file = file;
    refresh();
  }

  @Override
  public synchronized Optional<Answer> answer(String id, ObjectNode inputs, int repetition) {
    try {
      refresh();
    } catch (InvalidInputException e) {
      throw new CallFailedException(
          CallFailedException.Blame.OUTAGE, "unreadable", Texts.rootMessage(e));
    }
    return Optional.ofNullable(answers.get(id))
        .map(recorded -> recorded.get(repetition % recorded.size()));
  }

  private void refresh() {
    try {
      FileTime changedAt = Files.getLastModifiedTime(file);
      if (!changedAt.equals(readAt)) {
        answers = read();
        readAt = changedAt;
      }
    } catch (NoSuchFileException e) {
      throw new InvalidInputException(file + ": There is no such file of recorded answers.");
    } catch (IOException e) {
      throw new InvalidInputException(
          file + ": The recorded answers can't be read as UTF-8 text.", e);
    }
  }

  private Map<String, List<Answer>> read() throws IOException {
    Map<String, List<Answer>> byId = new HashMap<>();
    int number = 0;
    for (String line : Files.readString(file).replaceFirst("^\uFEFF", "").split("\n")) {
      number++;
      if (line.isBlank()) {
        continue;
      }
      try {
        JsonNode recorded = Json.parse(line);
        if (!recorded.hasNonNull("id") || !recorded.hasNonNull("answer")) {
          throw new InvalidInputException(
              file + ":" + number + ": A line needs \"id\" and \"answer\".");
        }
        byId.computeIfAbsent(recorded.get("id").asText(), id -> new ArrayList<>())
            .add(toAnswer(recorded));
      } catch (JsonProcessingException e) {
        throw new InvalidInputException(
            file
                + ":"
                + number
                + ": This is not valid JSON: "
                + Texts.oneLine(e.getOriginalMessage()));
      }
    }
    return byId;
  }

  private static Answer toAnswer(JsonNode recorded) {
    List<String> context = new ArrayList<>();
    JsonNode retrieved = recorded.path("context");
    (retrieved.isTextual() ? List.of(retrieved) : retrieved)
        .forEach(item -> context.add(Json.text(item)));
    List<ToolCall> toolCalls = new ArrayList<>();
    recorded
        .path("tool_calls")
        .forEach(
            call ->
                toolCalls.add(new ToolCall(call.path("name").asText(), call.path("arguments"))));
    return new Answer(Json.text(recorded.get("answer")), context, toolCalls);
  }
}
