package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** A dataset in LangSmith or Langfuse as the service's source. */
public final class HostedSource implements RowSource {
  private static final int DELETIONS_CONFIRMED = 50;

  private final HostedRowReader rows;
  private final UnaryOperator<HostedRowReader.Contents> beforePublishing;
  private Set<String> lastIds = Set.of();

  /** {@code beforePublishing} may write to the dataset, and returns its contents afterwards. */
  public HostedSource(
      HostedRowReader rows, UnaryOperator<HostedRowReader.Contents> beforePublishing) {
    this.rows = rows;
    this.beforePublishing = beforePublishing;
  }

  @Override
  public Source kind() {
    return rows.hosted().kind();
  }

  @Override
  public Optional<Snapshot> read(Optional<String> known) {
    List<JsonNode> items = rows.hosted().list();
    Set<String> ids = items.stream().map(HostedRowReader::id).collect(Collectors.toSet());
    // A listing can be cut short without an error, so fetch the missing rows to confirm.
    if (lastIds.stream()
        .filter(id -> !ids.contains(id))
        .limit(DELETIONS_CONFIRMED)
        .anyMatch(id -> rows.hosted().fetch(id).isPresent())) {
      throw new CannotFinishException(
          "The listing of %s left out rows that are still there. It is tried again."
              .formatted(rows.hosted().name()));
    }
    lastIds = ids;
    HostedRowReader.Contents contents = beforePublishing.apply(rows.read(items));
    String revision = contents.revision();
    return known.equals(Optional.of(revision))
        ? Optional.empty()
        : Optional.of(new Snapshot(revision, null, contents.dataset(), Map.of(), false));
  }
}
