package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DatasetEditorTest {
  /** In each text, ⟦…⟧ is what the edit adds and ⟪…⟫ what it takes away. */
  static Stream<Arguments> edits() {
    return Stream.of(
        edit(
            "a.jsonl",
            "\uFEFF{\"input\": \"\\u00e9\", \"notes\": \"\\u00e9\"⟦, \"metadata\":"
                + " {\"expected_behavior\": \"\\u00e9\"}⟧}\r\n\r\n"
                + "{ \"input\":1.0 }"),
        edit(
            "a.json",
            "{\n"
                + "\t\"rows\": [\n"
                + "\t\t{\n"
                + "\t\t\t\"input\": \"}\\\"\",\n"
                + "\t\t\t\"notes\": \"New\"⟦,\n"
                + "\t\t\t\"metadata\": {\n"
                + "\t\t\t\t\"expected_behavior\": \"New\"\n"
                + "\t\t\t}⟧\n"
                + "\t\t}\n"
                + "\t]\n"
                + "}\n"),
        edit(
            "a.json",
            "[{\"input\":\"Q\",\"comments\":\"New\",\"actual_output\":null⟦,\"additional_metadata\":{\"expected_behavior\":\"New\"}⟧}]"),
        edit("a.jsonl", "{\"input\":\"Q\",\"expected_behavior\":\"⟪Old⟫⟦New⟧\",\"notes\":\"New\"}"),
        edit(
            "a.jsonl",
            "{\"metadata\":⟪null⟫⟦{\"expected_behavior\":\"New\"}⟧,\"input\":\"Q\",\"notes\":\"New\"}"),
        edit(
            "a.csv",
            "Title\nQuestion;Notes⟦;expected_behavior⟧\r\nQ;\"a;b\"⟦;\"a;b\"⟧\r\nR;⟦;⟧\r\n"),
        edit(
            "a.csv",
            "Title,⟦,⟧\nq,notes⟦,expected_behavior⟧\n\n,⟦,⟧\nQ,New⟦,New⟧\nshort\n\"R\nS\",⟦,⟧"),
        edit("a.csv", "id, q, notes⟦, expected_behavior⟧\na, Q, \"N, M\"⟦, \"N, M\"⟧\nb, R,⟦,⟧\n"),
        edit("a.csv", "q, notes, expected_behavior\nQ, New, ⟪Old⟫⟦New⟧\n"),
        edit("a.csv", "q,notes,Expected Behaviour,x\nQ,New,\"⟪Old⟫⟦New⟧\",1\n"),
        edit(
            "a.csv",
            "input,notes,metadata\n"
                + "Q,New,\"{\"\"k\"\": 1⟦, \"\"expected_behavior\"\": \"\"New\"\"⟧}\"\n"),
        edit("a.csv", "text,__expected,notes⟦,__metadata:expected_behavior⟧\nQ,A,New⟦,New⟧\n"),
        edit(
            "a.md",
            "---\r\n"
                + "notes: New\r\n"
                + "tags:\r\n"
                + "- a⟦\r\n"
                + "expected_behavior: New⟧\r\n"
                + "---\r\n\r\n"
                + "Q\r\n"
                + "---\r\n"));
  }

  static Stream<Arguments> yamlEdits() {
    return Stream.of(
        edit(
            "a.yml",
            "# 😀 top\n"
                + "- input: Q\n"
                + "  notes: \"yes\"  # why⟦\n"
                + "  metadata:\n"
                + "    expected_behavior: \"yes\"⟧\n\n"
                + "# next\n"
                + "- input: R\n"),
        edit(
            "a.yml",
            "- input: Q\n"
                + "  metadata:\n"
                + "      expected_behavior: '⟪Old⟫⟦It''s new⟧' # kept\n"
                + "  notes: It's new\n"),
        edit(
            "a.yml",
            "- input: Q\n"
                + "  notes: |\n"
                + "    a\n\n"
                + "    b⟦\n"
                + "  metadata:\n"
                + "    expected_behavior: |\n"
                + "      a\n\n"
                + "      b⟧\n\n"
                + "- input: R\n"),
        edit(
            "a.yml",
            "- input: Q\n  ⟦metadata:\n    expected_behavior: a b\n  ⟧notes: >-\n    a\n    b"),
        edit(
            "a.yml",
            "- input: Q\n"
                + "  metadata:\n"
                + "    expected_behavior: ⟪>-⟫⟦New⟧ # kept⟪\n"
                + "      Old⟫\n\n"
                + "  notes: New\n"),
        edit("a.yml", "- {input: Q, notes: New, metadata: {k: 1⟦, expected_behavior: New⟧ }}\n"),
        edit("a.yml", "- input: Q\n  metadata:⟦ {expected_behavior: New}⟧\n  notes: New\n"),
        edit(
            "a.yml",
            "- input: Q\n"
                + "  notes: New\n"
                + "  metadata:\n"
                + "    k:⟦\n"
                + "    expected_behavior: New⟧\n\n"
                + "- input: R\n"));
  }

  static Stream<Arguments> sharedEdits() {
    return Stream.of(
        edit(
            "a.yml",
            "- input: Q\n"
                + "  metadata: &m {k: 1}\n"
                + "- input: R\n"
                + "  notes: New\n"
                + "  metadata: ⟦{<<: ⟧*m⟦, expected_behavior: New}⟧\n"),
        edit(
            "a.yml",
            "- input: Q\n"
                + "  notes: New\n"
                + "  metadata:⟦\n"
                + "    expected_behavior: New\n"
                + "    <<:⟧ &m\n"
                + "    ⟦  ⟧k: 1\n"
                + "- input: R\n"
                + "  metadata: *m\n"),
        edit(
            "a.yml",
            "- &r\n"
                + "  input: Q\n"
                + "  metadata: {k: 1}\n"
                + "- <<: *r\n"
                + "  input: R\n"
                + "  notes: New⟦\n"
                + "  metadata:\n"
                + "    k: 1\n"
                + "    expected_behavior: New⟧\n"));
  }

  private static Arguments edit(String file, String marked) {
    return Arguments.of(file, marked);
  }

  @ParameterizedTest
  @MethodSource({"edits", "yamlEdits", "sharedEdits"})
  void changesOnlyTheCriteria(String file, String marked) {
    String before = marked.replaceAll("(?s)⟦.*?⟧|[⟪⟫]", "");
    String after = marked.replaceAll("(?s)⟪.*?⟫|[⟦⟧]", "");
    assertThat(new String(TestData.edit(file, before.getBytes(UTF_8), TestData::copyNote), UTF_8))
        .isEqualTo(after);
  }

  @Test
  void tagsThatStayKeepTheirLinesAndComments() {
    String before =
        "- input: Q\r\n"
            + "  tags: # all\r\n"
            + "  # first\r\n"
            + "  - x # why\r\n"
            + "  - old\r\n"
            + "  - 'y, z'\r\n"
            + "  notes: N\r\n";
    assertThat(
            TestData.edit("a.yml", before.getBytes(UTF_8), row -> row.withTags("x", "no", "y, z")))
        .asString(UTF_8)
        .isEqualTo(before.replace("old", "\"no\""));
  }

  @Test
  void anchoredNoteKeepsItsAnchorAndIsNotChangedUnderAnotherRow() {
    String alone = "- id: a\n  input: Q\n  notes: &n Old\n";
    UnaryOperator<Example> change = row -> row.id().equals("a") ? row.withNote("New") : row;
    assertThat(TestData.edit("a.yml", alone.getBytes(UTF_8), change))
        .asString(UTF_8)
        .isEqualTo(alone.replace("Old", "New"));
    byte[] shared = (alone + "- {id: b, input: R, notes: *n}\n").getBytes(UTF_8);
    assertThatThrownBy(() -> TestData.edit("a.yml", shared, change))
        .hasMessageContainingAll("a.yml:4", "row b", "a value of its own");
  }

  @Test
  void pageWithoutFrontmatterGetsOne() {
    assertThat(
            TestData.edit(
                "a.md",
                "Q\n".getBytes(UTF_8),
                row -> row.withMetadata("failure_mode", "grounding")))
        .asString(UTF_8)
        .isEqualTo("---\nfailure_mode: grounding\n---\nQ\n");
  }

  @Test
  void refusesAnEditThatWouldReachAnotherRow() {
    byte[] shared =
        "- &r {id: a, input: Q, notes: New}\n- {<<: *r, id: b, notes: null}\n".getBytes(UTF_8);
    assertThatThrownBy(() -> TestData.edit("a.yml", shared, TestData::copyNote))
        .hasMessageContainingAll("a.yml:2", "row b", "anchor");
  }

  @Test
  void replacingKeepsLinksAndPermissionsAndAnotherWritersWork(@TempDir Path folder)
      throws IOException {
    Path real = Files.writeString(folder.resolve("real.yml"), "input: Q\nnotes: New\n");
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(folder.resolve("link.yml"), real);
    List<DatasetEditor.Edit> edits =
        new DatasetEditor(Fields.NONE).edit(DatasetFile.under(link), TestData::copyNote);
    AtomicFiles.apply(edits);
    assertThat(link).isSymbolicLink();
    assertThat(real).content().contains("expected_behavior: New");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-r-----");
    assertThat(folder.toFile().list()).hasSize(2);
    assertThatThrownBy(() -> AtomicFiles.apply(edits)).hasMessageContaining("changed meanwhile");
  }
}
