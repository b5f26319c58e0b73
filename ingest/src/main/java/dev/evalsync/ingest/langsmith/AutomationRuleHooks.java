package dev.evalsync.ingest.langsmith;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Turns the runs that an automation rule sends into rows. */
public final class AutomationRuleHooks {
  private static final int MAX_RECENT_ROWS = 20_000;
  private static final String AUTHOR = "LangSmith automation rule";

  private final Map<String, Hook> hooks;
  private final ChangeLog log;
  private final KafkaProbe kafka;
  private final Clock clock;
  // Hashes of recent rows, so that a repeated delivery does not undo an edit made in between.
  private final Set<String> recentRows = new LinkedHashSet<>();

  /**
   * One dataset's hook.
   *
   * @param traces for comments, and for what the hook's body leaves out
   * @param mask whether to replace personal data and keys in the run
   */
  public record Hook(Secret secret, Optional<TraceReader> traces, boolean mask, Alert alert) {}

  /** {@code hooks} has an entry for each dataset whose hook is on. */
  public AutomationRuleHooks(
      Map<String, Hook> hooks, ChangeLog log, KafkaProbe kafka, Clock clock) {
    this.hooks = Map.copyOf(hooks);
    this.log = log;
    this.kafka = kafka;
    this.clock = clock;
  }

  public void register(RoutesConfig routes) {
    routes.post("/hooks/langsmith/{dataset}", this::receive);
  }

  private void receive(Context request) {
    String dataset = request.pathParam("dataset");
    Hook hook = hooks.get(dataset);
    if (hook == null) {
      throw new NotFoundException(
          "This dataset has no LangSmith hook. Set langsmith_hook.secret_env to turn it on.");
    }
    if (Stream.of(request.header("Authorization"), request.queryParam("secret"))
        .filter(Objects::nonNull)
        .noneMatch(offered -> hook.secret().matches(offered.replaceFirst("(?i)^Bearer +", "")))) {
      throw new UnauthorizedResponse(
          "The secret is wrong. Give the rule's webhook the header Authorization: Bearer %s."
              .formatted(hook.secret()));
    }
    List<JsonNode> runs = runs(request);
    // LangSmith repeats a delivery after a quick 503, and never after a time-out.
    kafka.require();
    RunsAsRows converted = new RunsAsRows(runs, hook.traces(), hook.mask());
    put(dataset, converted.rows());
    // Nobody sees the response in LangSmith, so problems are raised as an alert too.
    hook.alert().show("LangSmith's last delivery was not taken whole. ", converted.problems());
    ObjectNode reply = Json.object().put("accepted", converted.rows().size());
    converted.problems().forEach(reply.putArray("problems")::add);
    JsonResponse.send(request, HttpStatus.ACCEPTED, reply);
  }

  private synchronized void put(String dataset, List<Example> rows) {
    Map<String, Example> fresh = new LinkedHashMap<>();
    rows.forEach(row -> fresh.put(dataset + "/" + Hashes.of(row.toJson()), row));
    fresh.keySet().removeIf(recentRows::contains);
    if (!fresh.isEmpty()) {
      Origin origin = new Origin(Source.API, null, AUTHOR, clock.instant());
      log.put(dataset, origin, List.copyOf(fresh.values()));
    }
    recentRows.addAll(fresh.keySet());
    while (recentRows.size() > MAX_RECENT_ROWS) {
      recentRows.remove(recentRows.iterator().next());
    }
  }

  private static List<JsonNode> runs(Context request) {
    try {
      JsonNode runs = Json.parse(new String(request.bodyAsBytes(), UTF_8)).path("runs");
      if (!runs.isArray()) {
        throw new InvalidInputException(
            "The body has no list \"runs\", as an automation rule sends it.");
      }
      return runs.valueStream().toList();
    } catch (JsonProcessingException e) {
      throw new InvalidInputException(
          "The body is not JSON: " + Texts.sentence(e.getOriginalMessage()), e);
    }
  }
}
