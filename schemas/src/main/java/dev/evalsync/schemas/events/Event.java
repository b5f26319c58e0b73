package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonTypeInfo;

/** Anything that stands on a topic. {@link Events} writes and reads them. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonPropertyOrder({"schema_version", "dataset"})
@JsonIgnoreProperties(value = "schema_version", allowGetters = true)
public sealed interface Event
    permits Change,
        RowEvent,
        Task,
        RunEvent,
        StatusEvent,
        Control,
        Preview,
        Published,
        Incident,
        ThreadEvent,
        Label,
        EditEvent,
        DeadLetter {
  /** Goes up only when an older reader would misread an event; adding a field does not do that. */
  int VERSION = 1;

  String dataset();

  /** What the event is about within its dataset. Compaction keeps the last one for each subject. */
  String subject();

  @JsonProperty("schema_version")
  default int schemaVersion() {
    return VERSION;
  }
}
