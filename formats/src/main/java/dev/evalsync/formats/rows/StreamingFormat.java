package dev.evalsync.formats.rows;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A format that can be edited in one pass, however large the file, knowing only each row's offset.
 */
public interface StreamingFormat extends TextFormat {
  /** Hands over the splices in the order of the text. The changes are in that order too. */
  void edit(TextFile file, Fields fields, Iterable<RowChange> changes, Consumer<Splice> splices)
      throws IOException;

  @Override
  default List<Splice> edit(TextFile file, Fields fields, List<RowChange> changes)
      throws IOException {
    List<Splice> splices = new ArrayList<>();
    edit(file, fields, changes, splices::add);
    return splices;
  }
}
