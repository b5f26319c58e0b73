package dev.evalsync.schemas.rows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a person changes in one row. A part that is absent stays as it is, and an empty text clears
 * it.
 *
 * @param replaces hashes of what the person saw in those parts, so that the edit overwrites nothing
 *     else
 */
public record RowEdit(
    @Nullable String notes,
    @Nullable String expected,
    @Nullable List<String> tags,
    @Nullable Settle settle,
    List<String> replaces) {

  /** How a diverged row is settled. */
  public enum Settle {
    /** The criteria follow the note. */
    TAKE_NOTE,
    /** The criteria stay, and are stamped for the note. */
    PIN
  }

  /** This edit as made by someone who saw {@code row}, without the parts that change nothing. */
  public RowEdit madeOn(Example row) {
    RowEdit changes =
        new RowEdit(
            notes == null || Notes.same(notes, row.note().orElse("")) ? null : notes,
            expected == null || Notes.same(expected, expectedOf(row)) ? null : expected,
            row.tags().equals(tags) ? null : tags,
            settle,
            List.of());
    return new RowEdit(changes.notes, changes.expected, changes.tags, settle, changes.parts(row));
  }

  /** One edit that does this one and then the later one. */
  public RowEdit then(RowEdit later) {
    // A pin is for one note, and does not carry over to the next.
    Settle kept = later.notes != null && settle == Settle.PIN ? null : settle;
    return new RowEdit(
        later.notes == null ? notes : later.notes,
        later.expected == null ? expected : later.expected,
        later.tags == null ? tags : later.tags,
        later.settle == null ? kept : later.settle,
        Stream.concat(replaces.stream(), later.replaces.stream()).distinct().toList());
  }

  /** Whether the edit would overwrite something that its author has not seen. */
  public boolean conflictsWith(Example row) {
    List<String> wanted = parts(applyTo(row));
    return parts(row).stream().anyMatch(part -> !replaces.contains(part) && !wanted.contains(part));
  }

  /** As {@link #applyTo}, but throws {@link RowChangedException} on a conflict. */
  public Example applyUnlessChanged(Example row) {
    if (conflictsWith(row)) {
      throw new RowChangedException(row.id());
    }
    return applyTo(row);
  }

  /** Whether the row already is as the edit would make it. */
  public boolean isIn(Example row) {
    return applyTo(row).equals(row);
  }

  /** The edited row. A copy of the note follows it; criteria that a person wrote stay. */
  public Example applyTo(Example row) {
    Example edited = tags == null ? row : row.withTags(tags.toArray(String[]::new));
    if (expected != null && !Notes.same(expected, expectedOf(row))) {
      edited =
          new Example(
              row.id(),
              row.inputs(),
              Json.object().<ObjectNode>setAll(row.outputs()).put(referenceKey(row), expected),
              row.metadata(),
              edited.tags());
    }
    if (notes != null && !Notes.same(notes, row.note().orElse(""))) {
      edited = hasCopy(row) ? withCopy(edited.withNote(notes)) : edited.withNote(notes);
    }
    if (settle == null) {
      return edited;
    }
    return settle == Settle.TAKE_NOTE ? withCopy(edited) : withStamp(edited);
  }

  /** What was typed, for a message that must not lose it. */
  public String typed() {
    StringJoiner text = new StringJoiner("\n");
    Optional.ofNullable(notes).ifPresent(note -> text.add("Note: " + note));
    Optional.ofNullable(expected).ifPresent(reference -> text.add("Reference: " + reference));
    Optional.ofNullable(tags).ifPresent(names -> text.add("Tags: " + String.join(", ", names)));
    Optional.ofNullable(settle)
        .ifPresent(how -> text.add(how == Settle.PIN ? "Pin the criteria." : "Take the note."));
    return text.toString();
  }

  /**
   * The key of outputs that {@code expected} replaces: the reference's only one, whatever its name.
   */
  public static String referenceKey(Example row) {
    ObjectNode reference = row.reference();
    return reference.size() == 1 ? reference.fieldNames().next() : Example.EXPECTED;
  }

  /** The text that {@code expected} replaces, or an empty one. */
  public static String expectedOf(Example row) {
    return Notes.text(row.outputs().path(referenceKey(row))).orElse("");
  }

  private static boolean hasCopy(Example row) {
    return row.criteria()
        .expectedBehavior()
        .map(Notes::hash)
        .filter(
            copy ->
                copy.equals(row.note().map(Notes::hash).orElse(""))
                    || copy.equals(row.metadataText(Example.NOTE_HASH).orElse("").strip()))
        .isPresent();
  }

  private static Example withCopy(Example row) {
    return withStamp(with(row, Example.EXPECTED_BEHAVIOR, row.note().orElse("")));
  }

  private static Example withStamp(Example row) {
    return with(row, Example.NOTE_HASH, row.note().map(Notes::hash).orElse(""));
  }

  private static Example with(Example row, String key, String text) {
    return Notes.same(text, row.metadataText(key).orElse("")) ? row : row.withMetadata(key, text);
  }

  /** A hash of each part of the row that this edit rests on. */
  private List<String> parts(Example row) {
    List<String> parts = new ArrayList<>();
    if (notes != null || settle != null) {
      parts.add("note " + Notes.hash(row.note().orElse("")));
    }
    if (settle != null) {
      parts.add("criteria " + Notes.hash(row.criteria().expectedBehavior().orElse("")));
    }
    if (expected != null) {
      parts.add("expected " + Notes.hash(expectedOf(row)));
    }
    if (tags != null) {
      parts.add("tags " + Notes.hash(String.join("\n", row.tags())));
    }
    return parts;
  }
}
