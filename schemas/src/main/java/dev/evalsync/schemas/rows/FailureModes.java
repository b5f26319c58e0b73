package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.PublicApi;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The kinds of fault that a judge can be told to look for, each with what it means. */
@PublicApi
public record FailureModes(Map<String, String> meanings) {
  public static final FailureModes BUILT_IN =
      new FailureModes(
          Map.of(
              "grounding",
              "Claims are supported by the inputs, the retrieved context, the tool results or"
                  + " the reference.",
              "tool-selection",
              "The right tools are called, with the right arguments."));

  public FailureModes {
    meanings = Collections.unmodifiableMap(new TreeMap<>(meanings));
  }

  /** These and a team's own, which may also reword a built-in one. */
  public FailureModes with(Map<String, String> own) {
    Map<String, String> all = new HashMap<>(meanings);
    all.putAll(own);
    return new FailureModes(all);
  }
}
