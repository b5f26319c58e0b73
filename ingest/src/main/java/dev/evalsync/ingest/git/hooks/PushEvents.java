package dev.evalsync.ingest.git.hooks;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Decides whether a hook's event calls for a fetch. An unclear one does, as that is harmless. */
final class PushEvents {
  private static final String HEADS = "refs/heads/";

  /** Gitea reports a deleted branch only as "delete". */
  private static final Set<String> MOVING_REFS =
      Set.of("", "push", "delete", "push hook", "system hook", "repo:push", "repo:refs_changed");

  private PushEvents() {}

  static boolean mayHaveMoved(String branch, String event, HookRequest request) {
    if (!MOVING_REFS.contains(event.toLowerCase(Locale.ROOT))) {
      return false;
    }
    List<String> refs = refs(request.json());
    return refs.isEmpty() || refs.contains("") || refs.contains(HEADS + branch);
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
