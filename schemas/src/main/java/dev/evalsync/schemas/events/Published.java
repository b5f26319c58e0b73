package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;

/** What a source last published. It is written in the same transaction as the changes. */
public sealed interface Published extends Event {

  /** A row, by the hash of its content. A tombstone takes it back. */
  @JsonTypeName("published_row")
  record PublishedRow(String dataset, String id, String hash) implements Published {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /**
   * The revision that the rows were read from.
   *
   * @param reading names the settings that they were read with
   */
  @JsonTypeName("published_revision")
  record PublishedRevision(String dataset, String revision, String reading) implements Published {
    @Override
    public String subject() {
      return "revision";
    }
  }
}
