package dev.evalsync.dashboard.pages;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.RowEdit;
import io.javalin.http.Context;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The fields of the form that edits a row. Each comes with a hash of the text that it began with,
 * which tells what the person changed from what someone else has changed since.
 */
record RowForm(Field notes, Field expected, Field tags) {

  private static final Pattern TAG =
      Pattern.compile("\"((?:[^\"]++|\"\")*+)\"\\s*+(?=,|$)|[^,\\s][^,]*");

  record Field(String text, String was) {
    static Field of(String text) {
      return new Field(text, Notes.hash(text));
    }

    static Field sent(Context request, String name) {
      return new Field(Forms.text(request, name), Forms.text(request, "was_" + name));
    }

    /** The text, if the person changed it. A field that the form did not have is unchanged. */
    Optional<String> changed() {
      return Optional.of(text).filter(typed -> !was.isEmpty() && !Notes.hash(typed).equals(was));
    }

    boolean overwrites(Field now) {
      return changed().isPresent() && !was.equals(now.was) && !Notes.same(text, now.text);
    }

    /** What was typed, now as a change to the current text. */
    Field over(Field now) {
      return changed().isPresent() ? new Field(text, now.was) : now;
    }
  }

  static RowForm of(Example row) {
    return new RowForm(
        Field.of(row.note().orElse("")),
        Field.of(RowEdit.expectedOf(row)),
        Field.of(
            Texts.oneLine(
                row.tags().stream().map(RowForm::quoted).collect(Collectors.joining(", ")))));
  }

  static RowForm sent(Context request) {
    return new RowForm(
        Field.sent(request, "notes"), Field.sent(request, "expected"), Field.sent(request, "tags"));
  }

  /** A tag that holds a comma stands in quotes, as in CSV. */
  private static String quoted(String tag) {
    return tag.contains(",") || tag.startsWith("\"") ? '"' + tag.replace("\"", "\"\"") + '"' : tag;
  }

  static List<String> tagsIn(String text) {
    return TAG.matcher(text)
        .results()
        .map(tag -> tag.group(1) == null ? tag.group() : tag.group(1).replace("\"\"", "\""))
        .map(String::strip)
        .filter(tag -> !tag.isEmpty())
        .distinct()
        .toList();
  }

  RowEdit edit() {
    return new RowEdit(
        notes.changed().orElse(null),
        expected.changed().orElse(null),
        tags.changed().map(RowForm::tagsIn).orElse(null),
        null,
        List.of());
  }

  /** The texts of others that saving would overwrite, by their fields' titles. */
  Map<String, String> overwritten(Example row) {
    RowForm now = of(row);
    Map<String, String> theirs = new LinkedHashMap<>();
    if (notes.overwrites(now.notes)) {
      theirs.put("Note", now.notes.text);
    }
    if (expected.overwrites(now.expected)) {
      theirs.put("Reference", now.expected.text);
    }
    if (tags.overwrites(now.tags)) {
      theirs.put("Tags", now.tags.text);
    }
    return theirs;
  }

  RowForm over(Example row) {
    RowForm now = of(row);
    return new RowForm(notes.over(now.notes), expected.over(now.expected), tags.over(now.tags));
  }
}
