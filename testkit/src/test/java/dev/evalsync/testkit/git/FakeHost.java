package dev.evalsync.testkit.git;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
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
import java.util.stream.Stream;

/**
 * The APIs of GitHub, GitLab, Gitea and Bitbucket Cloud for {@code acme/evals}, with their
 * documented refusals. A request's path and headers tell which of them it is meant for.
 */
public final class FakeHost implements AutoCloseable {
  public static final String TOKEN = "host-token-1";
  private static final String SELF = "evalsync-bot";
  private static final Pattern REPOSITORY =
      Pattern.compile("/(repos/acme/evals|projects/acme%2Fevals|repositories/acme/evals)/(.*)");
  private static final Pattern STATUS =
      Pattern.compile("statuses/(\\w+)|commit/(\\w+)/statuses/build");
  private static final Pattern PULL = Pattern.compile("(?:pulls|merge_requests)/?(\\d*)");
  private static final Pattern COMMENT =
      Pattern.compile("(?:issues|merge_requests)/(?:(\\d+)/)?(?:comments|notes)/?(\\d*)");

  private enum Dialect {
    GITHUB("Bearer ", 140, "pending success failure error"),
    GITEA("token ", 255, "pending success failure error warning"),
    GITLAB("", 255, "pending running success failed canceled skipped"),
    BITBUCKET("Bearer ", 255, "INPROGRESS SUCCESSFUL FAILED STOPPED");

    private final String scheme;
    private final int maxDescription;
    private final String states;

    Dialect(String scheme, int maxDescription, String states) {
      this.scheme = scheme;
      this.maxDescription = maxDescription;
      this.states = states;
    }
  }

  private final List<ObjectNode> statuses = new CopyOnWriteArrayList<>();
  private final List<ObjectNode> proposals = new CopyOnWriteArrayList<>();
  private final List<ObjectNode> comments = new CopyOnWriteArrayList<>();
  private final Queue<Response> faults = new ConcurrentLinkedQueue<>();
  private final LocalServer server = new LocalServer(this::answer);
  private int lastCommentId;

  public String url() {
    return server.url();
  }

  public List<Request> requests() {
    return server.requests();
  }

  /** The statuses that were accepted, each with its {@code sha}. */
  public List<ObjectNode> statuses() {
    return statuses;
  }

  /** The commit's newest status as "state: description", or the empty text. */
  public String status(String commit) {
    return statuses.stream()
        .filter(status -> status.get("sha").asText().equals(commit))
        .reduce((earlier, later) -> later)
        .map(status -> status.get("state").asText() + ": " + status.get("description").asText())
        .orElse("");
  }

  public List<ObjectNode> proposals() {
    return proposals;
  }

  /** Opens a request as a person would, from a branch of {@code repository}; returns its number. */
  public synchronized int open(String repository, String branch) {
    int number = proposals.size() + 1;
    ObjectNode pull =
        Json.object()
            .put("number", number)
            .put("iid", number)
            .put("state", "open")
            .put("source_branch", branch)
            .put("source_project_id", repository)
            .put("target_project_id", "acme/evals");
    pull.putObject("head").put("ref", branch).putObject("repo").put("full_name", repository);
    proposals.add(pull);
    return number;
  }

  public synchronized ObjectNode comment(int request, String author, String text) {
    ObjectNode comment =
        Json.object().put("id", ++lastCommentId).put("request", request).put("body", text);
    comment.putObject("user").put("login", author).put("type", "User");
    comment.putObject("author").put("username", author);
    comments.add(comment);
    return comment;
  }

  /** The texts of a request's comments, oldest first. */
  public synchronized List<String> comments(int request) {
    return commentsOn(request).map(comment -> comment.get("body").asText()).toList();
  }

  private Stream<ObjectNode> commentsOn(int request) {
    return comments.stream().filter(comment -> comment.get("request").asInt() == request);
  }

  /** Gives these replies before any other. */
  public void first(Response... replies) {
    faults.addAll(List.of(replies));
  }

  private synchronized Response answer(Request request) {
    if (!faults.isEmpty()) {
      return faults.remove();
    }
    String path = request.uri().getRawPath();
    String authorization = String.valueOf(request.headers().getFirst("Authorization"));
    Dialect dialect =
        request.headers().containsKey("PRIVATE-TOKEN")
            ? Dialect.GITLAB
            : path.startsWith("/repositories")
                ? Dialect.BITBUCKET
                : authorization.startsWith("token") ? Dialect.GITEA : Dialect.GITHUB;
    String offered =
        dialect == Dialect.GITLAB ? request.headers().getFirst("PRIVATE-TOKEN") : authorization;
    if (!(dialect.scheme + TOKEN).equals(offered)) {
      return new Response(401, Json.object().put("message", "Bad credentials: " + offered));
    }
    if (path.equals("/user")) {
      return new Response(
          200, Json.object().put(dialect == Dialect.GITLAB ? "username" : "login", SELF));
    }
    Matcher repository = REPOSITORY.matcher(path);
    String route = repository.matches() ? repository.group(2) : "";
    if (path.equals("/repos/acme/evals")) {
      return new Response(200, "{\"permissions\":{\"push\":true}}");
    }
    Matcher status = STATUS.matcher(route);
    Matcher pull = PULL.matcher(route);
    Matcher comment = COMMENT.matcher(route);
    if (status.matches()) {
      return takeStatus(
          dialect,
          ((ObjectNode) request.json())
              .put("sha", status.group(dialect == Dialect.BITBUCKET ? 2 : 1)));
    }
    if (pull.matches()) {
      return proposal(dialect, request, pull.group(1));
    }
    return comment.matches()
        ? onComment(dialect, request, comment.group(1), comment.group(2))
        : new Response(404, "{\"message\":\"Not Found\"}");
  }

  private Response takeStatus(Dialect dialect, ObjectNode status) {
    String state = status.path("state").asText();
    if (!Texts.words(dialect.states).contains(state)
        || status.path("description").asText().length() > dialect.maxDescription
        || (dialect == Dialect.BITBUCKET
            && !(status.has("url") && status.path("key").asText().matches(".{1,40}")))) {
      return new Response(422, "{\"message\":\"Validation Failed\"}");
    }
    if (dialect == Dialect.GITLAB && state.equals("pending") && statuses.contains(status)) {
      return new Response(
          400, "{\"message\":\"Cannot transition status via :enqueue from :pending\"}");
    }
    statuses.add(status);
    return new Response(201, status);
  }

  private Response proposal(Dialect dialect, Request request, String number) {
    boolean gitlab = dialect == Dialect.GITLAB;
    if (request.method().equals("GET")) {
      boolean all = request.uri().getQuery().contains("state=all");
      return page(request, proposals.stream().filter(pull -> all || isOpen(pull)));
    }
    ObjectNode body = (ObjectNode) request.json();
    if (request.method().equals(gitlab ? "PUT" : "PATCH")) {
      return new Response(200, proposals.get(Integer.parseInt(number) - 1).setAll(body));
    }
    if (proposals.stream().anyMatch(FakeHost::isOpen)) {
      return new Response(
          dialect == Dialect.GITHUB ? 422 : 409,
          "{\"message\":\"An open request already exists for this branch.\"}");
    }
    for (String side : gitlab ? List.<String>of() : List.of("head", "base")) {
      body.set(side, Json.object().set("ref", body.get(side)));
    }
    body.put("id", 9000).put(gitlab ? "iid" : "number", proposals.size() + 1);
    proposals.add(body.put("state", gitlab ? "opened" : "open"));
    return new Response(201, body);
  }

  private static boolean isOpen(ObjectNode pull) {
    return pull.path("state").asText().startsWith("open");
  }

  private Response onComment(Dialect dialect, Request request, String number, String id) {
    if (request.method().equals("GET")) {
      Stream<ObjectNode> all = commentsOn(Integer.parseInt(number));
      return dialect == Dialect.GITEA
          ? new Response(200, Json.array().addAll(all.toList()))
          : page(request, all);
    }
    if (request.method().equals("DELETE")) {
      return new Response(
          comments.removeIf(comment -> comment.get("id").asText().equals(id)) ? 204 : 404, "");
    }
    String text = request.json().get("body").asText();
    if (text.length() > 65_536) {
      return new Response(422, "{\"message\":\"Body is too long\"}");
    }
    if (request.method().equals("POST")) {
      return new Response(201, comment(Integer.parseInt(number), SELF, text));
    }
    return comments.stream()
        .filter(
            comment ->
                comment.get("id").asText().equals(id)
                    && request.method().equals(dialect == Dialect.GITLAB ? "PUT" : "PATCH"))
        .findFirst()
        .map(comment -> new Response(200, comment.put("body", text)))
        .orElse(new Response(404, ""));
  }

  private static Response page(Request request, Stream<ObjectNode> items) {
    int size = parameter(request, "per_page", 20);
    return new Response(
        200,
        Json.array()
            .addAll(items.skip((parameter(request, "page", 1) - 1L) * size).limit(size).toList()));
  }

  private static int parameter(Request request, String name, int usual) {
    Matcher value =
        Pattern.compile("\\b" + name + "=(\\d+)").matcher(String.valueOf(request.uri().getQuery()));
    return value.find() ? Integer.parseInt(value.group(1)) : usual;
  }

  @Override
  public void close() {
    server.close();
  }
}
