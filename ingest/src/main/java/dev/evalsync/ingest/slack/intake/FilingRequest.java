package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.ingest.slack.reading.SlackThread;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Hashes;
import java.util.List;

/**
 * A request whose thread has been read.
 *
 * @param place where the buttons of its reply lead
 * @param readError why the thread could not be read, or empty
 */
record FilingRequest(Reported reported, Place place, String readError) {
  static FilingRequest of(Reported reported, SlackThread thread, String readError) {
    String ts = reported.ts();
    Choice pointed =
        new Choice(null, null, ts == null ? List.of() : List.of(new Mark(ts, Use.POINTED)), false);
    String root = ts == null ? null : thread.ts();
    String form = reported.trigger() == Trigger.FORM ? reported.request() : "";
    return new FilingRequest(
        reported,
        new Place(
            form, reported.channel(), root, root, requireNonNullElse(reported.choice(), pointed)),
        readError);
  }

  Choice choice() {
    return requireNonNullElse(place.choice(), Choice.NONE);
  }

  String reporter() {
    return reported.reporter();
  }

  /** Names the request. A form that is sent again with other content is another request. */
  String key() {
    Report form = reported.form();
    // Release 1.0 stored the hash of this text.
    String content =
        "Report[question=%s, answer=%s, note=%s, failureMode=%s, trace=%s]"
            .formatted(
                form.question(), form.answer(), form.note(), form.failureMode(), form.trace());
    return reported.request()
        + ":"
        + Hashes.sha256(content + (choice().withoutEarlier() ? "alone" : "")).substring(0, 8);
  }

  boolean isHandledBy(Filed incident) {
    return incident.requests().contains(key());
  }
}
