package dev.evalsync.ingest.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.testkit.TestFiles;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeapAllowanceTest {
  private final DatasetReader reader = new DatasetReader(Fields.NONE);
  private final List<DatasetFile> files =
      List.of(
          DatasetFile.of(
              "rows.jsonl", TestFiles.notedRows(1_000).getBytes(StandardCharsets.UTF_8)));

  @Test
  void aSourceIsReadWholeOrNotAtAll() {
    assertThat(new HeapAllowance(2 << 20).read(reader, files).rows()).hasSize(1_000);
    assertThatThrownBy(() -> new HeapAllowance(1 << 19).read(reader, files))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("-Xmx");
  }
}
