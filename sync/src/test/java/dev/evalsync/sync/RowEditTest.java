package dev.evalsync.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.RowEdit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A person's edit, made in each kind of file. */
class RowEditTest {
  private static final RowEdit NOTE = edit("Says \"30 days\", and no more", null, null);

  private static RowEdit edit(String note, String expected, List<String> tags) {
    return new RowEdit(note, expected, tags, null, List.of());
  }

  private static String edited(String name, String text, Fields fields, RowEdit edit) {
    List<DatasetFile> files = List.of(DatasetFile.of(name, text.getBytes(UTF_8)));
    return new String(
        new DatasetEditor(fields)
            .edit(files, row -> row.id().equals("a") ? edit.applyTo(row) : row)
            .get(0)
            .after(),
        UTF_8);
  }

  static Stream<Arguments> files() {
    RowEdit all = edit("new", "42", List.of("x", "y"));
    return Stream.of(
        arguments(
            "d.jsonl",
            "{\"id\": \"a\", \"question\": \"q\", \"notes\": \"old\"}\n",
            all,
            "{\"id\": \"a\", \"question\": \"q\", \"notes\": \"new\", \"expected\": \"42\","
                + " \"tags\": [\"x\", \"y\"]}\n"),
        arguments(
            "d.jsonl",
            "{\"id\":\"a\",\"inputs\":{\"q\":1},\"outputs\":{},\"tags\":[\"z\"]}\n",
            all,
            "{\"id\":\"a\",\"inputs\":{\"q\":1},\"outputs\":{\"expected\":\"42\",\"notes\":\"new\"},\"tags\":[\"x\",\"y\"]}\n"),
        arguments(
            "d.csv",
            "id,Question,Notes\r\na,q,old\r\nb,r,kept\r\n",
            NOTE,
            "id,Question,Notes\r\na,q,\"Says \"\"30 days\"\", and no more\"\r\nb,r,kept\r\n"),
        arguments(
            "d.csv",
            "id,input,answer\na,q,1\nb,r,2\n",
            all,
            "id,input,answer,notes,tags\na,q,42,new,\"x, y\"\nb,r,2,,\n"),
        arguments(
            "d.csv",
            "id,input,notes,tags\na,q,old,z\n",
            edit("", null, List.of()),
            "id,input,notes,tags\na,q,,\n"),
        arguments(
            "d.yaml",
            "# Kept\n"
                + "- id: a\n"
                + "  input: q # why\n"
                + "  notes: 'old'\n"
                + "  tags:\n"
                + "    - z\n"
                + "- id: b\n"
                + "  input: r\n",
            edit("new", null, List.of("x")),
            "# Kept\n"
                + "- id: a\n"
                + "  input: q # why\n"
                + "  notes: 'new'\n"
                + "  tags:\n    - x\n"
                + "- id: b\n"
                + "  input: r\n"),
        arguments(
            "d.yaml",
            "- id: a\n  inputs: {q: 1}\n  outputs: {answer: old}\n",
            edit(null, "new", null),
            "- id: a\n  inputs: {q: 1}\n  outputs: {answer: new}\n"),
        arguments(
            "a.md",
            "---\nnotes: old\n---\nThe question\n",
            edit("new", null, List.of("x")),
            "---\nnotes: new\ntags: [x]\n---\nThe question\n"),
        arguments(
            "d.yaml",
            "- id: a\n  input: q\n  notes: old\n  expected_behavior: old\n",
            edit("new", null, null),
            "- id: a\n  input: q\n  notes: new\n  expected_behavior: new\n  note_hash: "
                + Yaml.scalar(Notes.hash("new"))
                + "\n"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void changesOnlyWhatWasEdited(String name, String before, RowEdit edit, String after) {
    assertThat(edited(name, before, Fields.NONE, edit)).isEqualTo(after);
  }

  @Test
  void noteStaysInTheColumnThatWasNamedForIt() {
    String row = "{\"id\":\"a\",\"input\":\"q\",\"outputs\":{\"comment\":\"%s\"}}\n";
    assertThat(
            edited(
                "d.jsonl",
                row.formatted("old"),
                new Fields(Map.of("notes", "comment")),
                edit("new", null, null)))
        .isEqualTo(row.formatted("new"));
  }

  @Test
  void settlesAsTheRuleDoesAndLeavesAPersonsCriteriaOtherwise() {
    Example diverged =
        Example.of("a", "q").withNote("note").withMetadata(Example.EXPECTED_BEHAVIOR, "rewritten");
    RowEdit take = new RowEdit(null, null, null, RowEdit.Settle.TAKE_NOTE, List.of());
    RowEdit pin = new RowEdit(null, null, null, RowEdit.Settle.PIN, List.of());

    assertThat(take.applyTo(diverged)).isEqualTo(SyncRule.DEFAULT.takeNote(diverged).example());
    assertThat(pin.applyTo(diverged)).isEqualTo(SyncRule.DEFAULT.pin(diverged).example());
    assertThat(NOTE.applyTo(pin.applyTo(diverged)).criteria().expectedBehavior())
        .contains("rewritten");
    assertThat(
            take.madeOn(diverged)
                .conflictsWith(diverged.withMetadata(Example.EXPECTED_BEHAVIOR, "unseen")))
        .isTrue();
  }

  @Test
  void conflictsOnlyWithAnUnseenChangeToItsOwnParts() {
    Example seen = Example.of("a", "q").withNote("old");
    RowEdit first = NOTE.madeOn(seen);
    RowEdit both = first.then(edit("newer", null, null).madeOn(first.applyTo(seen)));

    assertThat(first.conflictsWith(seen.withTags("t"))).isFalse();
    assertThat(first.conflictsWith(seen.withNote("theirs"))).isTrue();
    assertThat(both.conflictsWith(first.applyTo(seen))).isFalse();
    assertThat(both.applyTo(seen).note()).contains("newer");
  }
}
