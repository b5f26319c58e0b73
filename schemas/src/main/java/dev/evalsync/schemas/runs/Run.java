package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One version of a dataset, or its changed rows, scored {@code repetitions} times a row.
 *
 * @param warnings where the dataset's source may have been misread
 * @param request its title and its choice of rows, if someone gave any
 */
public record Run(
    String id,
    String dataset,
    Scope scope,
    Origin origin,
    long rows,
    int repetitions,
    @EmptyIfAbsent @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> warnings,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable RunRequest request,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable RunCommit commit) {
  public Run(
      String id,
      String dataset,
      Scope scope,
      Origin origin,
      long rows,
      int repetitions,
      List<String> warnings,
      @Nullable RunRequest request) {
    this(id, dataset, scope, origin, rows, repetitions, warnings, request, null);
  }

  public Run(
      String id,
      String dataset,
      Scope scope,
      Origin origin,
      long rows,
      int repetitions,
      List<String> warnings) {
    this(id, dataset, scope, origin, rows, repetitions, warnings, null);
  }

  public Run(String id, String dataset, Scope scope, Origin origin, long rows, int repetitions) {
    this(id, dataset, scope, origin, rows, repetitions, List.of());
  }

  public static final int MAX_REPETITIONS = 100;

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

  /** Which rows a run scores, and which its verdict is about. */
  public enum Scope {
    /** Every row. */
    FULL,
    /** The rows that a revision of the source changed; the verdict covers all latest results. */
    REVISION,
    /**
     * The rows of one API request or incident, or some chosen rows; the verdict covers only them.
     */
    ROWS,
    /**
     * What a branch would change; the verdict covers the latest results with these laid over them.
     */
    PREVIEW
  }

  public Run withRows(long count) {
    return new Run(id, dataset, scope, origin, count, repetitions, warnings, request, commit);
  }

  public Run about(@Nullable RunCommit tested) {
    return new Run(id, dataset, scope, origin, rows, repetitions, warnings, request, tested);
  }

  /** The commit that it is about. Release 1.0 named one only as the origin of a push. */
  public Optional<String> commitId() {
    return Optional.ofNullable(commit)
        .map(RunCommit::id)
        .or(() -> Optional.ofNullable(origin.source() == Source.GIT ? origin.revision() : null));
  }

  /** A preview's branch. */
  public Optional<String> branch() {
    return Optional.ofNullable(commit).map(RunCommit::branch);
  }

  /** A new id, which sorts by time. */
  public static String newId(Instant now) {
    return id(now, ThreadLocalRandom.current().nextInt());
  }

  /** The id that any process gives this dataset's run when it is due. */
  public static String scheduledId(String dataset, Instant due) {
    return id(due, dataset.hashCode());
  }

  private static String id(Instant at, int suffix) {
    return STAMP.format(at) + "-" + HexFormat.of().toHexDigits(suffix);
  }
}
