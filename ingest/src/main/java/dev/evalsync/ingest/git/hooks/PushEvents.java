package dev.evalsync.ingest.git.hooks;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;

/** Decides whether a hook's event calls for a fetch. An unclear one does, as that is harmless. */
final class PushEvents {
  private static final String HEADS = "refs/heads/";

  /** Gitea reports a deleted branch only as "delete". */
  private static final Set<String> MOVING_REFS =
      Set.of("", "push", "delete", "push hook", "system hook", "repo:push", "repo:refs_changed");

  private PushEvents() {}

  /** Whether a pull or merge request may have been opened, which then needs its comment. */
  static boolean isAboutARequest(String event) {
    return Set.of("pull_request", "merge request hook").contains(event.toLowerCase(Locale.ROOT));
  }

  static boolean mayHaveMoved(Predicate<String> branches, String event, HookRequest request) {
    if (!MOVING_REFS.contains(event.toLowerCase(Locale.ROOT))) {
      return false;
    }
    List<String> refs = refs(request.json());
    return refs.isEmpty()
        || refs.contains("")
        || refs.stream()
            .anyMatch(ref -> ref.startsWith(HEADS) && branches.test(ref.substring(HEADS.length())));
  }

  /** The full names of the refs that moved, with "" for one that is not named. */
  private static List<String> refs(JsonNode push) {
    List<String> refs = new ArrayList<>();
    if (push.has("ref")) {
      refs.add(fullName(push.path("ref"), push.path("ref_type")));
    }
    // Bitbucket Cloud
    for (JsonNode change : push.path("push").path("changes")) {
      JsonNode ref = change.path(change.hasNonNull("new") ? "new" : "old");
      refs.add(fullName(ref.path("name"), ref.path("type")));
    }
    // Bitbucket Data Center
    for (JsonNode change : push.path("changes")) {
      refs.add(fullName(change.path("ref").path("id"), change.path("ref").path("type")));
    }
    return refs;
  }

  private static String fullName(JsonNode ref, JsonNode type) {
    String name = ref.isTextual() ? ref.asText() : "";
    if (name.isEmpty() || name.startsWith("refs/")) {
      return name;
    }
    return (type.asText().endsWith("tag") ? "refs/tags/" : HEADS) + name;
  }
}
