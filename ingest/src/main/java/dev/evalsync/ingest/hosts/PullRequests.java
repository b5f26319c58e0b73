package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.hosts.GitHost.Request;
import dev.evalsync.schemas.json.Json;
import java.util.List;

/** A repository's pull or merge requests, and their comments. Every call may safely be repeated. */
public abstract class PullRequests {
  static final String COMMENT = "the comment";

  /** A request that the host already has for the same two branches. */
  record ExistingRequest(long number, boolean open, String commit, String text) {}

  /** An open request from a branch of the repository itself, and not of a fork. */
  public record OpenRequest(long number, String branch) {}

  /** {@code path} is where the API has it. */
  record Comment(String path, String author, boolean byApp, String text) {}

  final HostClient api;
  private final String editMethod;

  PullRequests(HostClient api, String editMethod) {
    this.api = api;
    this.editMethod = editMethod;
  }

  public abstract List<OpenRequest> open();

  /** Leaves the request with exactly one comment for this {@code key}, which holds the text. */
  public void keepComment(long number, String key, String markdown) {
    String marker = "<!-- evalsync:" + key.replaceAll("[^\\w./]+", "-") + " -->";
    ObjectNode body = Json.object().put("body", marker + "\n" + markdown.strip());
    // Each attempt looks first, since one whose reply was lost may have made the comment.
    List<Comment> own =
        RestClient.retrying(
            () -> {
              List<Comment> found = own(number, marker);
              if (!found.isEmpty()) {
                return found;
              }
              api.require(api.sendOnce("POST", commentsPath(number), body), COMMENT);
              return own(number, marker);
            });
    // Two processes can each have made one. Both keep the older.
    for (int i = 0; i < own.size(); i++) {
      Comment comment = own.get(i);
      if (i > 0) {
        HttpReply reply = api.send("DELETE", comment.path(), null);
        if (reply.status() != 404) {
          api.require(reply, COMMENT);
        }
      } else if (!comment.text().strip().equals(body.path("body").asText())) {
        api.require(api.send(editMethod, comment.path(), body), COMMENT);
      }
    }
  }

  /** Anybody can paste the marker, and what a person wrote must not be overwritten. */
  private List<Comment> own(long number, String marker) {
    List<Comment> marked =
        comments(number).stream().filter(comment -> comment.text().startsWith(marker)).toList();
    if (marked.isEmpty()) {
      return marked;
    }
    HttpReply user = api.send("GET", "/user", null);
    String self = name(user.json());
    // The token of an app, such as that of GitHub Actions, may not ask who it is.
    return marked.stream()
        .filter(
            comment ->
                user.status() == 403
                    ? comment.byApp()
                    : self.isEmpty() || self.equals(comment.author()))
        .toList();
  }

  static String name(JsonNode user) {
    return user.path("login").asText(user.path("username").asText());
  }

  abstract String commentsPath(long number);

  /** Oldest first. */
  abstract List<Comment> comments(long number);

  /** Opens the request or updates it. One that was closed at this very commit stays closed. */
  void propose(Request request) {
    List<ExistingRequest> existing = find(request);
    ExistingRequest open = existing.stream().filter(ExistingRequest::open).findFirst().orElse(null);
    if (open != null) {
      if (!open.text.equals(request.text())) {
        updateText(open.number, request.text());
      }
    } else if (existing.stream().noneMatch(closed -> closed.commit.equals(request.commit()))) {
      create(request);
    }
  }

  abstract List<ExistingRequest> find(Request request);

  abstract void updateText(long number, String text);

  /** It is no failure if the request exists by now: another process, or a lost reply, made it. */
  abstract void create(Request request);
}
