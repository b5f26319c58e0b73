package dev.evalsync.testkit.slack;

import dev.evalsync.testkit.LocalServer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The system under test, whose answers a test changes. With none set, it says that it does not
 * know.
 */
public final class Agent implements AutoCloseable {
  private final Map<String, String> answers = new ConcurrentHashMap<>();
  private final LocalServer server =
      new LocalServer(
          request ->
              LocalServer.completion(
                  answers.getOrDefault(
                      request.json().at("/messages/0/content").asText(), "I do not know.")));

  public void answer(String question, String answer) {
    answers.put(question, answer);
  }

  public String config() {
    return server.asTarget();
  }

  @Override
  public void close() {
    server.close();
  }
}
