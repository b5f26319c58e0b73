package dev.evalsync.ingest.hosted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.RowChangedException;
import dev.evalsync.schemas.rows.RowEdit;
import java.util.List;
import org.junit.jupiter.api.Test;

class HostedEditorTest extends VendorTest {
  private static RowEdit note(String text, Example seen) {
    return new RowEdit(text, null, null, null, List.of()).madeOn(seen);
  }

  @Test
  void writesTheNoteAndItsCopyAndKeepsTheRest() {
    String id = service.add("research", "Where?", "Ontario", "{\"owner\":\"kim\"}");
    hosted.sync();
    Example before = hosted.read().get(0);

    new HostedEditor(hosted.reader(Fields.NONE)).write(id, note("Quebec", before));

    Example after = hosted.read().get(0);
    assertThat(after.note()).contains("Quebec");
    assertThat(criterion(id)).isEqualTo("Quebec");
    assertThat(after.metadataText("owner")).contains("kim");
    assertThat(after.inputs()).isEqualTo(before.inputs());
  }

  @Test
  void overwritesNoNoteThatWasEditedThereAndRefusesTags() {
    String id = service.add("research", "Where?", "Ontario", "{}");
    Example seen = hosted.read().get(0);
    service.editNote(id, "Theirs");
    HostedEditor editor = new HostedEditor(hosted.reader(Fields.NONE));

    assertThatThrownBy(() -> editor.write(id, note("Mine", seen)))
        .isInstanceOf(RowChangedException.class);
    assertThatThrownBy(
            () -> editor.write(id, new RowEdit(null, null, List.of("t"), null, List.of())))
        .hasMessageContaining("no place for tags");
    assertThat(service.writes()).isZero();
  }
}
