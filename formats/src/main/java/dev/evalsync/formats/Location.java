package dev.evalsync.formats;

import dev.evalsync.schemas.PublicApi;

/** A place in a file. Lines and columns count from 1; 0 means unknown. */
@PublicApi
public record Location(String file, int line, int column) {
  public Location(String file, int line) {
    this(file, line, 0);
  }

  @Override
  public String toString() {
    return file + (line > 0 ? ":" + line : "") + (column > 0 ? ":" + column : "");
  }
}
