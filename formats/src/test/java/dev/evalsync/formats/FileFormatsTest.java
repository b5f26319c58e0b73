package dev.evalsync.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.json.JsonFormat;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class FileFormatsTest {
  @Test
  void endingIsMatchedWithoutCase() {
    assertThat(FileFormats.of("a/Rows.NDJSON")).contains(JsonFormat.LINES);
    assertThat(FileFormats.of("rows.txt")).isEmpty();
    assertThat(FileFormats.isMarkdown("a.markdown")).isTrue();
  }

  @Test
  void messagesListWhatCanBeReadAndWritten() {
    assertThatThrownBy(() -> TestData.read("rows.txt", "a"))
        .hasMessageContaining("Save it as .jsonl, .json, .yaml, .csv, .tsv, .xlsx or .md.");
    assertThatThrownBy(() -> FileFormats.writer("tsv"))
        .hasMessage("Rows can't be written as \"tsv\". Use jsonl, json, yaml or csv.");
  }

  @Test
  void matchspecIsAnotherNameForYaml() {
    StringWriter text = new StringWriter();
    FileFormats.writer("matchspec").write("qa", List.of(), new PrintWriter(text));
    assertThat(text).hasToString("version: 1\nname: qa\nexamples: []\n");
  }
}
