package dev.evalsync.ingest.langsmith;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Looks up runs. Only ids are taken from a link: every call goes to the configured address. It is
 * safe to share.
 */
public final class TraceReader {
  private static final String ID = "(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})";
  private static final List<Pattern> RUN =
      Stream.of(
              "[?&;]peek=" + ID,
              "/(?:r|runs?)/" + ID,
              "[?&;](?:peeked_trace|trace_id|run_id)=" + ID,
              "^" + ID + "$")
          .map(Pattern::compile)
          .toList();
  private static final Pattern PROJECT = Pattern.compile("/projects/p/" + ID);
  private static final Pattern SHARED = Pattern.compile("/public/" + ID + "/r\\b");
  private static final int PAGE = 100;
  private static final int RUNS_PER_CALL = 50;

  private final LangSmithApi api;

  /** A run's question, and its answer or error; either is "" if the run has none. */
  public record Trace(String runId, String question, String answer) {}

  public TraceReader(LangSmithAccount account) {
    this.api = new LangSmithApi(account);
  }

  /**
   * The run that a link or an id names. Under a rate limit this can take a minute.
   *
   * @return nothing if the text names no run, or the run is unknown or has expired
   * @throws CannotFinishException if LangSmith can't be reached or refuses the key
   */
  public Optional<Trace> find(String linkOrId) {
    Optional<String> id = runId(linkOrId);
    // Try a shared link's public route first, since the key may be of another workspace.
    return first(SHARED, linkOrId)
        .flatMap(
            token -> found(api.get("/public/" + token + "/run" + id.map("/"::concat).orElse(""))))
        .or(() -> id.flatMap(known -> run(known, first(PROJECT, linkOrId).orElse(""))))
        .map(
            run ->
                new Trace(run.path("id").asText(), RunTexts.question(run), RunTexts.answer(run)));
  }

  private static Optional<String> runId(String text) {
    return RUN.stream().flatMap(pattern -> first(pattern, text.strip()).stream()).findFirst();
  }

  private static Optional<String> first(Pattern pattern, String text) {
    return pattern.matcher(text).results().findFirst().map(match -> match.group(1));
  }

  /** The newer route needs the project; the older one is being retired, and is limited harder. */
  private Optional<JsonNode> run(String id, String project) {
    String path = "/runs/" + RestClient.encode(id);
    if (!project.isEmpty()) {
      String parts = "&selects=INPUTS&selects=OUTPUTS&selects=ERROR";
      HttpReply reply = api.getV2(path + "?project_id=" + RestClient.encode(project) + parts);
      if (reply.succeeded() && reply.json().hasNonNull("inputs")) {
        return Optional.of(reply.json());
      }
    }
    return found(api.get(path));
  }

  private Optional<JsonNode> found(HttpReply reply) {
    if (reply.status() == 404 || reply.status() == 410) {
      return Optional.empty();
    }
    if (!reply.succeeded() || !reply.json().isObject()) {
      throw api.errors.failure(reply, "read the run");
    }
    return Optional.of(reply.json());
  }

  /** The run, with any inputs and outputs that the hook left out because of their size. */
  JsonNode withContent(JsonNode run) {
    ObjectNode withContent = HostedDataset.asObject(run, "run");
    List<String> missing = new ArrayList<>();
    for (String part : List.of("inputs", "outputs")) {
      String url = run.at("/" + part + "_s3_urls/ROOT/presigned_url").asText();
      if (Json.isBlank(run.path(part)) && (!url.isEmpty() || part.equals("inputs"))) {
        api.getIfOwn(url)
            .ifPresentOrElse(value -> withContent.set(part, value), () -> missing.add(part));
      }
    }
    if (!missing.isEmpty()) {
      JsonNode stored =
          run(run.path("id").asText(), Json.text(run.path("session_id"))).orElse(Json.object());
      missing.stream().filter(stored::has).forEach(part -> withContent.set(part, stored.get(part)));
    }
    return withContent;
  }

  /** What people wrote on these runs, oldest first, for each run that has any feedback. */
  Map<String, List<String>> comments(List<String> runIds) {
    Map<String, JsonNode> feedback = new LinkedHashMap<>();
    for (int start = 0; start < runIds.size(); start += RUNS_PER_CALL) {
      String query =
          runIds.stream()
              .skip(start)
              .limit(RUNS_PER_CALL)
              .map(id -> "&run=" + RestClient.encode(id))
              .collect(Collectors.joining());
      for (int offset = 0, before = -1; feedback.size() > before; offset += PAGE) {
        before = feedback.size();
        HttpReply reply = api.get("/feedback?limit=" + PAGE + "&offset=" + offset + query);
        if (reply.status() == 404 || reply.status() == 405) {
          return Map.of();
        }
        JsonNode page = api.array(reply, "read the reviewers' comments");
        page.forEach(one -> feedback.put(Hashes.of(one), one));
        if (page.size() < PAGE) {
          break;
        }
      }
    }
    List<JsonNode> oldestFirst = new ArrayList<>(feedback.values());
    oldestFirst.sort(Comparator.comparing(one -> one.path("created_at").asText()));
    Map<String, List<String>> comments = new HashMap<>();
    for (JsonNode one : oldestFirst) {
      List<String> ofRun =
          comments.computeIfAbsent(one.path("run_id").asText(), id -> new ArrayList<>());
      if (!Set.of("model", "auto_eval").contains(one.at("/feedback_source/type").asText())) {
        ofRun.add(Json.text(one.path("comment")));
      }
    }
    return comments;
  }
}
