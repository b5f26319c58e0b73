package dev.evalsync.service;

import dev.evalsync.schemas.Texts;
import dev.evalsync.topics.Stage;
import io.javalin.config.RoutesConfig;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running parts of a process. They stop in the opposite order to their start. */
final class RunningParts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunningParts.class);

  private final Deque<AutoCloseable> started = new ConcurrentLinkedDeque<>();
  private final List<Consumer<RoutesConfig>> routes = new ArrayList<>();

  <T extends AutoCloseable> T add(T part) {
    started.push(part);
    return part;
  }

  void addRoutes(Consumer<RoutesConfig> more) {
    routes.add(more);
  }

  List<Consumer<RoutesConfig>> routes() {
    return routes;
  }

  /** The names of the stages for which {@code test} holds. */
  List<String> stages(Predicate<Stage> test) {
    return started.stream()
        .filter(Stage.class::isInstance)
        .map(Stage.class::cast)
        .filter(test)
        .map(Stage::name)
        .toList();
  }

  @Override
  public synchronized void close() {
    for (AutoCloseable part = started.poll(); part != null; part = started.poll()) {
      try {
        part.close();
      } catch (Exception e) {
        LOG.warn("A part did not stop cleanly: {}", Texts.rootMessage(e), e);
      }
    }
  }
}
