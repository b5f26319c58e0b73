package dev.evalsync.testkit.git;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The APIs of GitHub and GitLab for {@code acme/evals}, with their documented refusals. */
public final class FakeHost implements AutoCloseable {
  public static final String TOKEN = "host-token-1";
  private static final Pattern ROUTE =
      Pattern.compile(
          "/(repos/acme/evals|projects/acme%2Fevals)/(statuses|pulls|merge_requests)/?(\\w*)");

  private final List<ObjectNode> statuses = new CopyOnWriteArrayList<>();
  private final List<ObjectNode> proposals = new CopyOnWriteArrayList<>();
  private final Queue<Response> faults = new ConcurrentLinkedQueue<>();
  private final LocalServer server = new LocalServer(this::answer);

  public String url() {
    return server.url();
  }

  /** The statuses that were accepted, each with its {@code sha}. */
  public List<ObjectNode> statuses() {
    return statuses;
  }

  public List<ObjectNode> proposals() {
    return proposals;
  }

  /** Gives these replies before any other. */
  public void first(Response... replies) {
    faults.addAll(List.of(replies));
  }

  private synchronized Response answer(Request request) {
    Matcher route = ROUTE.matcher(request.uri().getRawPath());
    if (!faults.isEmpty()) {
      return faults.remove();
    }
    if (!route.matches()) {
      return new Response(404, "{\"message\":\"Not Found\"}");
    }
    boolean github = route.group(1).startsWith("repos");
    String offered = request.headers().getFirst(github ? "Authorization" : "PRIVATE-TOKEN");
    if (!((github ? "Bearer " : "") + TOKEN).equals(offered)) {
      return new Response(401, Json.object().put("message", "Bad credentials: " + offered));
    }
    return route.group(2).equals("statuses")
        ? status(github, ((ObjectNode) request.json()).put("sha", route.group(3)))
        : proposal(github, request, route.group(3));
  }

  private Response status(boolean github, ObjectNode status) {
    String state = status.path("state").asText();
    if (!List.of("pending", "success", github ? "failure" : "failed").contains(state)
        || status.path("description").asText().length() > (github ? 140 : 255)) {
      return new Response(422, "{\"message\":\"Validation Failed\"}");
    }
    if (!github && state.equals("pending") && statuses.contains(status)) {
      return new Response(
          400, "{\"message\":\"Cannot transition status via :enqueue from :pending\"}");
    }
    statuses.add(status);
    return new Response(201, status);
  }

  private Response proposal(boolean github, Request request, String number) {
    if (request.method().equals("GET")) {
      return new Response(200, Json.array().addAll(proposals));
    }
    ObjectNode body = (ObjectNode) request.json();
    if (request.method().equals(github ? "PATCH" : "PUT")) {
      return new Response(200, proposals.get(Integer.parseInt(number) - 1).setAll(body));
    }
    if (proposals.stream().anyMatch(other -> other.path("state").asText().startsWith("open"))) {
      return github
          ? new Response(
              422, "{\"errors\":[{\"message\":\"A pull request already exists for acme:x.\"}]}")
          : new Response(409, "{\"message\":[\"Another open merge request already exists: !1\"]}");
    }
    body.put("id", 9000).put(github ? "number" : "iid", proposals.size() + 1);
    proposals.add(body.put("state", github ? "open" : "opened"));
    return new Response(201, body);
  }

  @Override
  public void close() {
    server.close();
  }
}
