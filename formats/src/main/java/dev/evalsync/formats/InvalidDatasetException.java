package dev.evalsync.formats;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.PublicApi;
import java.util.List;
import java.util.stream.Collectors;

/** A dataset can't be read. It holds every problem that was found, not only the first. */
@PublicApi
public final class InvalidDatasetException extends InvalidInputException {

  private static final int SHOWN = 50;

  private final transient List<Problem> problems;

  public InvalidDatasetException(List<Problem> problems) {
    super(describe(problems));
    this.problems = List.copyOf(problems);
  }

  public InvalidDatasetException(Location at, String message) {
    this(List.of(new Problem(at, message)));
  }

  public List<Problem> problems() {
    return problems;
  }

  private static String describe(List<Problem> problems) {
    String shown =
        problems.stream().limit(SHOWN).map(Problem::toString).collect(Collectors.joining("\n"));
    return problems.size() > SHOWN
        ? shown + "\n… and " + (problems.size() - SHOWN) + " more."
        : shown;
  }
}
