package dev.evalsync.app.slack;

import dev.evalsync.app.testing.LocalServer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The system under test, whose answers a test changes. With none set, it says that it does not
 * know.
 */
final class Agent implements AutoCloseable {
  private final Map<String, String> answers = new ConcurrentHashMap<>();
  private final LocalServer server =
      new LocalServer(
          request ->
              LocalServer.completion(
                  answers.getOrDefault(
                      request.json().at("/messages/0/content").asText(), "I do not know.")));

  void answer(String question, String answer) {
    answers.put(question, answer);
  }

  String config() {
    return server.asTarget();
  }

  @Override
  public void close() {
    server.close();
  }
}
