package dev.evalsync.ingest.folder;

import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.RowChangedException;
import dev.evalsync.schemas.rows.RowEdit;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Writes a person's edit into the watched file that holds the row, and changes no other byte. */
public record FolderEditor(Path root, Fields fields) {
  /** Throws {@link InvalidInputException} with the reason, if the file can't take the edit. */
  public void write(String id, RowEdit edit) {
    AtomicBoolean found = new AtomicBoolean();
    List<DatasetEditor.Edit> edits =
        new DatasetEditor(fields)
            .edit(
                DatasetFile.under(root),
                row -> {
                  if (!row.id().equals(id)) {
                    return row;
                  }
                  found.set(true);
                  return edit.applyUnlessChanged(row);
                });
    if (!found.get()) {
      throw new RowChangedException(id);
    }
    try {
      AtomicFiles.apply(edits);
    } catch (CannotFinishException e) {
      throw new InvalidInputException(Texts.sentence(String.valueOf(e.getMessage())), e);
    }
  }
}
