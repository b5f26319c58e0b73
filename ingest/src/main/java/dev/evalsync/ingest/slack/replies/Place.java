package dev.evalsync.ingest.slack.replies;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.json.RecordJson;
import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Where a form or a button belongs, which Slack does not say when it is used.
 *
 * @param form the id of the form, and empty for a button
 * @param ts the message, unless the slash command began the incident
 */
public record Place(
    String form,
    String channel,
    @Nullable String ts,
    @Nullable String threadTs,
    @Nullable Choice choice) {
  /** Reads a form's metadata or a button's value. */
  public static Place parse(@Nullable String json) {
    try {
      return RecordJson.parse(requireNonNullElse(json, "{}").getBytes(UTF_8), Place.class);
    } catch (IOException e) {
      throw new InvalidInputException("This is not a form or a button of evalsync's.", e);
    }
  }

  /** The same place, for a form that is opened now. */
  public Place inNewForm() {
    return new Place(UUID.randomUUID().toString().substring(24), channel, ts, threadTs, choice);
  }

  public Place about(Choice next) {
    return new Place(form, channel, ts, threadTs, next);
  }

  public String json() {
    return RecordJson.string(this);
  }
}
