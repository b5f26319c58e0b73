package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.judge.embeddings.Embeddings;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A server with OpenAI's embeddings route. */
public final class EmbeddingModel implements Embeddings {
  private static final int BATCH = 256;

  private final ModelSettings settings;
  private final Endpoint endpoint;

  public EmbeddingModel(Endpoints endpoints, ModelSettings settings) {
    this.settings = settings;
    ServerAddress address = OpenAi.address(settings, "/embeddings");
    this.endpoint = settings.open(endpoints, "embeddings", address, () -> request(List.of("ping")));
  }

  @Override
  public List<float[]> embed(List<String> texts) {
    List<float[]> vectors = new ArrayList<>();
    for (int from = 0; from < texts.size(); from += BATCH) {
      List<String> batch = texts.subList(from, Math.min(texts.size(), from + BATCH));
      JsonNode reply = endpoint.post(request(batch)).json();
      vectors.addAll(read(reply.path("data"), batch.size()));
    }
    return vectors;
  }

  private String request(List<String> texts) {
    ObjectNode request = Json.object().put("model", settings.model());
    texts.forEach(request.putArray("input")::add);
    return Json.write(request.setAll(settings.parameters()));
  }

  /** Puts the vectors in the order of their texts, whatever order the server sent. */
  private static List<float[]> read(JsonNode data, int count) {
    SortedMap<Integer, float[]> byIndex = new TreeMap<>();
    int length = data.path(0).path("embedding").size();
    for (JsonNode item : data) {
      JsonNode numbers = item.path("embedding");
      int index = item.path("index").asInt(byIndex.size());
      boolean whole = numbers.isArray() && length > 0 && numbers.size() == length;
      if (whole && index >= 0 && index < count) {
        float[] vector = new float[length];
        for (int i = 0; i < length; i++) {
          vector[i] = (float) numbers.get(i).asDouble();
        }
        byIndex.put(index, vector);
      }
    }
    if (byIndex.size() != count) {
      throw CallFailedException.ofRow(
          "unreadable", "The embeddings server did not send one list of numbers for each text.");
    }
    return List.copyOf(byIndex.values());
  }
}
