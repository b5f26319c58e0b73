package dev.evalsync.judge.targets;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/** Answers from a JSON Lines file, which is read again when it changes. */
public final class RecordedTarget implements Target {
  private final Path file;
  private Map<String, List<JsonNode>> answers = Map.of();
  private @Nullable Version read;

  private record Version(FileTime changedAt, long size) {}

  /** Reads the file at once, so that a bad one is refused before any work starts. */
  public RecordedTarget(Path file) {
    this.file = file;
    refresh();
  }

  @Override
  public synchronized Optional<Reply> answer(Request request) {
    try {
      refresh();
    } catch (InvalidInputException e) {
      throw new CallFailedException(
          CallFailedException.Blame.OUTAGE, "unreadable", Texts.rootMessage(e));
    }
    return Optional.ofNullable(answers.get(request.id()))
        .map(recorded -> recorded.get(request.repetition() % recorded.size()))
        .map(line -> ReplyReader.USUAL.value(line, request.shape()));
  }

  @Override
  public boolean isLive() {
    return false;
  }

  private void refresh() {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      Version version = new Version(now.lastModifiedTime(), now.size());
      // A pipe can be read only once.
      if (read == null || (now.isRegularFile() && !version.equals(read))) {
        answers = parse(UnicodeFile.read(file));
        read = version;
      }
    } catch (NoSuchFileException e) {
      throw new InvalidInputException(file + ": There is no such file of recorded answers.");
    } catch (CharacterCodingException e) {
      throw new InvalidInputException(
          file + ": The recorded answers are not UTF-8 text. Save them as UTF-8.");
    } catch (IOException e) {
      throw new InvalidInputException(file + ": The recorded answers can't be read (" + e + ").");
    }
  }

  private Map<String, List<JsonNode>> parse(String text) {
    Map<String, List<JsonNode>> byId = new HashMap<>();
    int number = 0;
    for (String line : text.lines().toList()) {
      number++;
      if (!line.isBlank()) {
        JsonNode recorded = line(line, file + ":" + number + ": ");
        byId.computeIfAbsent(recorded.path("id").asText(), id -> new ArrayList<>())
            .add(((ObjectNode) recorded).without("id"));
      }
    }
    return byId;
  }

  private static JsonNode line(String line, String place) {
    try {
      JsonNode recorded = Json.parse(line);
      boolean answered =
          recorded.hasNonNull("answer")
              || recorded.hasNonNull("error")
              || !Json.isBlank(recorded.path("tool_calls"));
      if (!recorded.hasNonNull("id") || recorded.path("id").isContainerNode() || !answered) {
        throw new InvalidInputException(
            place
                + "A line needs \"id\" and \"answer\", as in {\"id\":\"a\",\"answer\":\"Paris\"}.");
      }
      return recorded;
    } catch (JsonProcessingException e) {
      String why = Texts.oneLine(e.getOriginalMessage());
      throw new InvalidInputException(place + "Each line must be one whole JSON object: " + why);
    }
  }

  @Override
  public synchronized int storedAnswers() {
    return answers.values().stream().mapToInt(List::size).max().orElse(0);
  }
}
