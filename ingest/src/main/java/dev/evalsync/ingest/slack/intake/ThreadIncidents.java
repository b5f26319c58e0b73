package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.reading.Reading;
import dev.evalsync.ingest.slack.reading.SlackThread;
import dev.evalsync.ingest.slack.reading.SlackThread.Known;
import dev.evalsync.ingest.slack.reading.SlackThread.Located;
import dev.evalsync.ingest.slack.reading.ThreadMessage;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.Progress;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A thread and what it has filed. It tells which incident a request is about.
 *
 * @param first the thread's first incident, as it is before anything is filed
 * @param all those that it has had, discarded ones included
 */
record ThreadIncidents(SlackThread thread, Filed first, List<Filed> all) {
  /**
   * The incident to change, which may be new, and its bad answer. With none, a person must choose.
   */
  record Target(@Nullable Filed incident, Located located) {}

  /** Reads the thread from Slack, without evalsync's own messages. */
  static SlackThread read(ThreadReader reader, SlackApi api) throws SlackApi.RefusedException {
    Collection<JsonNode> messages = reader.messages();
    Set<String> self = api.self();
    SlackThread thread = SlackThread.of(reader.ts(), messages, self);
    // While Slack does not tell the app's own ids, its replies are recognized by their text.
    return self.isEmpty()
        ? thread.without(message -> message.fromBot() && ReplyTexts.isOwnReply(message.text()))
        : thread;
  }

  static ThreadIncidents at(Place place, SlackThread thread, IntakeContext intake) {
    ThreadStore threads = intake.threads();
    String chosen = requireNonNullElse(place.choice(), Choice.NONE).id();
    String id =
        place.ts() == null
            ? requireNonNullElse(chosen, SlackRowIds.of(place.channel(), place.form()))
            : threads.idOf(place.channel(), thread.ts());
    Filed first =
        blank(
            intake.settings().dataset(),
            id,
            place.channel(),
            place.ts() == null ? null : thread.ts());
    return new ThreadIncidents(thread, first, threads.incidents(id));
  }

  private static Filed blank(String dataset, String id, String channel, @Nullable String ts) {
    return new Filed(
        dataset,
        id,
        channel,
        ts,
        null,
        Report.EMPTY,
        null,
        List.of(),
        new Progress(State.DISCARDED, "", null, List.of()));
  }

  /** The rows and the drafts. */
  List<Filed> live() {
    return all.stream().filter(incident -> incident.state() != State.DISCARDED).toList();
  }

  Optional<Filed> only() {
    return live().size() == 1 ? Optional.of(live().get(0)) : Optional.empty();
  }

  Optional<Filed> withId(@Nullable String id) {
    return all.stream().filter(incident -> incident.id().equals(id)).findFirst();
  }

  /** For a button or a form, which know their incident or its answer. */
  Target chosen(Choice choice) {
    Filed named = withId(choice.id()).orElse(null);
    if (named == null) {
      return at(Located.at(choice.answerTs()));
    }
    return choice.answerTs() == null ? of(named) : new Target(named, Located.at(choice.answerTs()));
  }

  /** For a reaction or the shortcut on a message. */
  Target pointedAt(String ts) {
    Located located = thread.locate(ts);
    if (located.sure() || ts.equals(thread.ts())) {
      return at(located);
    }
    // A person has settled this message's doubt before.
    return live().stream()
        .filter(
            incident ->
                incident.answerTs() != null
                    && incident.marks().stream().anyMatch(mark -> mark.ts().equals(ts)))
        .findFirst()
        .map(this::of)
        .orElseGet(() -> at(located));
  }

  /**
   * For a mention, which usually replies to evalsync and not to the answer above it.
   *
   * @param filedAt gives the id of evalsync's first reply about an incident
   */
  Target mentionedAt(String ts, Function<Filed, Optional<String>> filedAt) {
    Located located = thread.locate(ts);
    Filed only = only().orElse(null);
    String current = only == null ? null : answerOf(only);
    if (only == null) {
      boolean hasIncident =
          live().stream().anyMatch(incident -> located.answers().contains(answerOf(incident)));
      return hasIncident
          ? new Target(null, new Located(withAnswers(located, live()), false))
          : at(located);
    }
    if (current == null
        || located.answers().isEmpty()
        || located.answers().get(0).equals(current)) {
      return current == null && located.sure() ? new Target(only, located) : of(only);
    }
    String answer = located.answers().get(0);
    boolean newer =
        filedAt
            .apply(only)
            .filter(reply -> ThreadMessage.CHRONOLOGICAL.compare(answer, reply) > 0)
            .isPresent();
    return newer && located.sure()
        ? at(located)
        : new Target(null, new Located(withAnswers(located, List.of(only)), false));
  }

  private List<String> withAnswers(Located located, List<Filed> incidents) {
    return Stream.concat(
            located.answers().stream(),
            incidents.stream().flatMap(incident -> Stream.ofNullable(answerOf(incident))))
        .distinct()
        .toList();
  }

  private Target of(Filed incident) {
    String answer = answerOf(incident);
    if (answer != null) {
      return new Target(incident, Located.at(answer));
    }
    String pointed = incident.marks().stream().map(Mark::ts).findFirst().orElse(thread.ts());
    return new Target(incident, thread.locate(pointed));
  }

  private Target at(Located located) {
    String answer = located.answerTs();
    if (all.isEmpty()) {
      return new Target(first, located);
    }
    Optional<Filed> same =
        all.stream()
            .filter(incident -> answer != null && answer.equals(answerOf(incident)))
            .findFirst();
    // An incident with no answer of its own takes this one, unless it is a row about something
    // else.
    Optional<Filed> open =
        all.stream()
            .filter(incident -> answerOf(incident) == null)
            .filter(
                incident ->
                    incident.state() != State.ROW || answer == null || thread.answers().size() < 2)
            .findFirst();
    Optional<Filed> found = same.or(() -> open);
    if (found.isPresent()) {
      return new Target(found.get(), located);
    }
    if (answer != null) {
      String id = SlackRowIds.further(first.id(), answer);
      return new Target(
          withId(id).orElse(blank(first.dataset(), id, first.channel(), first.ts())), located);
    }
    if (located.answers().isEmpty()) {
      return of(only().orElse(all.get(0)));
    }
    return new Target(live().isEmpty() ? all.get(0) : null, located);
  }

  /** Release 1.0 did not keep the answer's id, so that is found by its text. */
  private @Nullable String answerOf(Filed incident) {
    if (incident.progress() != null) {
      return incident.answerTs();
    }
    UnaryOperator<String> comparable =
        text -> new Masker().mask(text).replaceAll("\\[[A-Z_\\d]+]|[^\\p{L}\\p{N}]", "");
    return thread.answerWith(incident.report().answer(), comparable).orElse(null);
  }

  /** Reads the target's incident, with these further marks. */
  Reading read(Filed incident, Located located, List<Mark> more) {
    List<Mark> marks = new ArrayList<>(incident.marks());
    for (Mark mark : more) {
      // A second reaction to a message must not undo what was changed since the first.
      if (mark.use() != Use.POINTED) {
        marks.remove(mark);
      }
      if (!marks.contains(mark)) {
        marks.add(mark);
      }
    }
    boolean hasNote = incident.state() == State.ROW && !incident.report().note().isBlank();
    return thread.read(located, new Known(marks, incident.formSaw(), hasNote));
  }
}
