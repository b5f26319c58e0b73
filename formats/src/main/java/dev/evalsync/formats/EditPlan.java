package dev.evalsync.formats;

import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowMapper;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out the change to each row as it is read, and then checks that the edited files read as
 * meant.
 */
final class EditPlan {
  private final Fields fields;
  private final RowMapper mapper;
  private final UnaryOperator<Example> change;
  private final BiConsumer<Dataset.Row, String> leftAlone;
  // Of each row that must read back, only a hash and its line are kept.
  private final LongStream.Builder hashes = LongStream.builder();
  private final IntStream.Builder lines = IntStream.builder();
  private final BitSet mayLackBlanks = new BitSet();
  private int rows;
  private @Nullable RawRow lastEdited;
  private @Nullable String compiled;

  EditPlan(
      Fields fields, UnaryOperator<Example> change, BiConsumer<Dataset.Row, String> leftAlone) {
    this.fields = fields;
    this.mapper = new RowMapper(fields);
    this.change = change;
    this.leftAlone = leftAlone;
  }

  /** {@code given} is whether the row's file is one of those to edit. */
  @SuppressWarnings("ReferenceEquality")
  List<RowChange> changesFor(DatasetScan.ScannedRow found, boolean given) {
    Optional<String> obstacle = obstacle(found, given);
    obstacle.ifPresent(why -> leftAlone.accept(found.row(), why));
    Example before = found.row().example();
    Example after = obstacle.isPresent() ? before : change.apply(before);
    // A value that was cleared may read back as absent.
    mayLackBlanks.set(rows, !after.outputs().equals(before.outputs()));
    hashes.add(hash(after, rows++));
    lines.add(found.row().at().line());
    // One raw row can stand for several rows, and is edited once.
    if (after.equals(before) || found.raw() == lastEdited) {
      return List.of();
    }
    if (found.raw().offset() == RawRow.NO_OFFSET) {
      throw new InvalidDatasetException(
          found.row().at(),
          "Examples inside a harness can't be edited. Move them to a dataset file.");
    }
    if (found.raw().kind() == RawRow.Kind.COMPILED) {
      compiled = found.file().name();
      return List.of();
    }
    lastEdited = found.raw();
    return mapper.changesFor(found.raw(), before, after);
  }

  /** Call this after the scan, whose own problems come first. */
  void requireEditable() {
    if (compiled != null) {
      throw new InvalidDatasetException(
          new Location(compiled, 0),
          "This file is compiled, and the next build would undo an edit. Sync the Markdown"
              + " examples, then build.");
    }
  }

  private static Optional<String> obstacle(DatasetScan.ScannedRow found, boolean given) {
    String name = found.file().name();
    if (!FileFormats.isEditable(found.file().path())) {
      return Optional.of(
          "evalsync can't write to "
              + name
              + ". A run syncs its own copy; to keep the criteria in the file, save it as CSV.");
    }
    return given
        ? found.obstacle()
        : Optional.of("It stands in " + name + ". Sync the folder that holds both files.");
  }

  private long hash(Example row, int index) {
    return HexFormat.fromHexDigitsToLong(
        mayLackBlanks.get(index) ? RowAppender.contentHash(row) : Hashes.of(row.toJson()), 0, 16);
  }

  /** Throws {@link InvalidDatasetException} if any row differs from what was meant. */
  void verify(List<DatasetFile> edited) {
    List<Problem> problems = new ArrayList<>();
    PrimitiveIterator.OfLong expected = hashes.build().iterator();
    PrimitiveIterator.OfInt lineBefore = lines.build().iterator();
    AtomicInteger index = new AtomicInteger();
    try {
      new DatasetReader(fields)
          .scan(
              edited,
              row -> {
                int line = lineBefore.hasNext() ? lineBefore.nextInt() : row.at().line();
                if (!expected.hasNext()
                    || expected.nextLong() != hash(row.example(), index.getAndIncrement())) {
                  problems.add(
                      mismatch(new Location(row.at().file(), line), "row " + row.example().id()));
                }
              });
    } catch (InvalidDatasetException e) {
      String refusal = "Nothing was written, as the edited file would not read: ";
      throw new InvalidDatasetException(
          e.problems().stream()
              .map(one -> new Problem(one.at(), refusal + one.message()))
              .toList());
    }
    if (expected.hasNext()) {
      problems.add(mismatch(new Location(edited.get(edited.size() - 1).name(), 0), "a row"));
    }
    if (!problems.isEmpty()) {
      throw new InvalidDatasetException(problems);
    }
  }

  private static Problem mismatch(Location at, String row) {
    return new Problem(
        at,
        "Nothing was written, as "
            + row
            + " would not read back as meant. If it shares text with another row by a YAML anchor"
            + " or merge key, give it a value of its own; otherwise make the change by hand.");
  }
}
