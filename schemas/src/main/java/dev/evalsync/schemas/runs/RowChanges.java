package dev.evalsync.schemas.runs;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rows that a push added, changed and removed. */
public record RowChanges(Ids added, Ids changed, Ids removed) {
  public static final RowChanges NONE = new RowChanges(Ids.NONE, Ids.NONE, Ids.NONE);

  /** How many rows there are, and the first few of them. */
  public record Ids(long count, List<String> first) {
    public static final Ids NONE = new Ids(0, List.of());
    private static final int NAMED = 20;

    public static Ids of(List<String> all) {
      return new Ids(all.size(), all.stream().limit(NAMED).toList());
    }

    public Ids and(String id) {
      return new Ids(count + 1, Stream.concat(first.stream(), Stream.of(id)).limit(NAMED).toList());
    }

    /** Such as "a, b and 3 more". */
    public String text() {
      return first.stream()
          .map(id -> Texts.shorten(id, 100))
          .collect(
              Collectors.joining(
                  ", ",
                  "",
                  count > first.size() ? " and " + (count - first.size()) + " more" : ""));
    }
  }
}
