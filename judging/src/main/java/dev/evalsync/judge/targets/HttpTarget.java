package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.schemas.json.Json;
import java.util.Map;
import java.util.Optional;

/**
 * A team's own service as the system under test.
 *
 * @param answerPath where the answer stands in the reply; without one, it is under {@code answer},
 *     or else is the whole reply
 */
public record HttpTarget(
    Endpoint endpoint,
    Template body,
    Optional<ValuePath> answerPath,
    ValuePath contextPath,
    ValuePath toolCallsPath)
    implements Target {

  @Override
  public Optional<Answer> answer(String id, ObjectNode inputs, int repetition) {
    String reply = endpoint.post(body.json(inputs));
    JsonNode json = Json.parseOrMissing(reply);
    JsonNode usual = json.has("answer") ? json.path("answer") : TextNode.valueOf(reply.strip());
    JsonNode text = answerPath.map(path -> path.in(json)).orElse(usual);
    if (text.isMissingNode() || text.isNull()) {
      String found =
          json.isMissingNode()
              ? "is not JSON"
              : "has the keys " + json.propertyStream().limit(20).map(Map.Entry::getKey).toList();
      throw CallFailedException.ofRow(
          "unreadable",
          "The reply has nothing at %s; it %s. Check response_path."
              .formatted(answerPath.map(ValuePath::toString).orElse("answer"), found));
    }
    return Optional.of(Answer.of(text, contextPath.in(json), toolCallsPath.in(json)));
  }
}
