package dev.evalsync.formats.rows;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes changes that are in the order of their file, a row at a time. */
public final class ChangeQueue {
  private final Iterator<RowChange> rest;
  private @Nullable RowChange next;

  public ChangeQueue(Iterable<RowChange> changes) {
    this.rest = changes.iterator();
    advance();
  }

  private void advance() {
    next = rest.hasNext() ? rest.next() : null;
  }

  /** Where the next row to change begins, or -1. */
  public int nextOffset() {
    return next == null ? -1 : next.row().offset();
  }

  /** The changes to the row at this offset, if it is the next to change. */
  public List<RowChange> take(int offset) {
    List<RowChange> inRow = new ArrayList<>();
    while (next != null && next.row().offset() == offset) {
      inRow.add(next);
      advance();
    }
    return inRow;
  }
}
