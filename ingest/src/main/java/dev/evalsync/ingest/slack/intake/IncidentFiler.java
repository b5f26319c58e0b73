package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;
import static java.util.function.Function.identity;

import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.intake.ThreadIncidents.Target;
import dev.evalsync.ingest.slack.reading.Reading;
import dev.evalsync.ingest.slack.reading.Reading.Candidate;
import dev.evalsync.ingest.slack.reading.Reading.Doubt;
import dev.evalsync.ingest.slack.reading.Requests;
import dev.evalsync.ingest.slack.reading.SlackThread;
import dev.evalsync.ingest.slack.reading.ThreadMessage;
import dev.evalsync.ingest.slack.replies.ReplySender;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.Incident.Turn;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.Progress;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * Answers a request: with a row, a draft, or a question. Every step can be repeated, and the
 * request is recorded as done last, so a crash neither loses nor duplicates anything.
 */
public final class IncidentFiler {
  private static final Duration TRACE_TIMEOUT = Duration.ofSeconds(10);

  private final IntakeContext intake;
  private final IncidentPublisher publisher;
  private final ReplyTexts texts;
  // A report is redelivered after a failure, and its reader then continues at the same page.
  private final Map<Reported, ThreadReader> unfinishedReads = new HashMap<>();

  public IncidentFiler(IntakeContext intake, IncidentPublisher publisher, ReplyTexts texts) {
    this.intake = intake;
    this.publisher = publisher;
    this.texts = texts;
  }

  public void file(Reported reported) {
    String ts = reported.ts();
    if (ts == null) {
      answer(reported, new SlackThread("", List.of()), "");
    } else if (reported.reporter().equals(ReplySender.SELF)) {
      publisher.addPermalink(reported, ts);
    } else if (!intake.api().self().contains(reported.reporter())) {
      readAndAnswer(reported, ts);
    }
  }

  private void readAndAnswer(Reported reported, String ts) {
    unfinishedReads.keySet().retainAll(Set.of(reported));
    String threadTs = requireNonNullElse(reported.threadTs(), ts);
    ThreadReader reader =
        unfinishedReads.computeIfAbsent(
            reported, unused -> new ThreadReader(intake.api(), reported.channel(), threadTs));
    SlackThread thread;
    String readError = "";
    try {
      thread = ThreadIncidents.read(reader, intake.api());
    } catch (SlackApi.RefusedException e) {
      thread = new SlackThread(reader.ts(), List.of());
      readError = "The thread could not be read. " + e.getMessage();
    }
    if (reported.trigger() == Trigger.MENTION) {
      thread = thread.including(ThreadMessage.mention(ts, reported.reporter(), reported.text()));
    }
    answer(reported, thread, readError);
    unfinishedReads.clear();
  }

  private void answer(Reported reported, SlackThread thread, String readError) {
    FilingRequest request = FilingRequest.of(reported, thread, readError);
    ThreadIncidents incidents = ThreadIncidents.at(request.place(), thread, intake);
    if (incidents.all().stream().anyMatch(request::isHandledBy)) {
      return;
    }
    String ts = requireNonNullElse(reported.ts(), "");
    Choice choice = request.choice();
    switch (reported.trigger()) {
      case REACTION -> update(request, incidents, incidents.pointedAt(ts));
      case MENTION -> mention(request, incidents, ts);
      case PICK -> update(request, incidents, incidents.chosen(choice));
      case FORM ->
          form(
              request,
              incidents,
              reported.choice() == null && !ts.isEmpty()
                  ? incidents.pointedAt(ts)
                  : incidents.chosen(choice));
      case DISCARD ->
          discard(
              request,
              incidents,
              incidents.live().stream()
                  .filter(incident -> incident.id().equals(choice.id()))
                  .toList());
    }
  }

  private void mention(FilingRequest request, ThreadIncidents incidents, String ts) {
    String text = incidents.thread().message(ts).orElseThrow().text();
    Target target =
        incidents.mentionedAt(ts, incident -> intake.threads().firstReply(incident.id()));
    Filed incident = target.incident();
    State state = incident == null ? State.DISCARDED : incident.state();
    if (incidents.thread().hasLabels(ts)) {
      update(request, incidents, target);
    } else if (Requests.asksToDiscard(text)) {
      discard(request, incidents, incidents.live());
    } else if (Requests.asksForHelp(text)
        || (state != State.DRAFT && Requests.isOtherQuestion(text))) {
      publisher.say(
          request,
          incidents.first(),
          texts.help(request.place(), intake.settings().reaction(), incidents.only()));
    } else if (incident != null
        && (state == State.ROW || (state == State.DRAFT && target.located().sure()))
        && Requests.offersNote(text)) {
      String masked = new Masker().mask(Requests.withoutLead(text));
      publisher.say(request, incident, texts.offer(request.place(), incident, ts, masked));
    } else {
      update(request, incidents, target);
    }
  }

  private void discard(FilingRequest request, ThreadIncidents incidents, List<Filed> candidates) {
    if (candidates.size() == 1) {
      publisher.discard(request, candidates.get(0));
    } else {
      publisher.say(request, incidents.first(), texts.whichToDiscard(request.place(), candidates));
    }
  }

  private void update(FilingRequest request, ThreadIncidents incidents, Target target) {
    Filed before = target.incident();
    if (before == null) {
      List<Candidate> answers =
          Masking.of(incidents.thread().candidates(target.located().answers()));
      publisher.say(
          request, incidents.first(), texts.which(request.place(), Doubt.WHICH_ANSWER, answers));
      return;
    }
    Reading reading = incidents.read(before, target.located(), request.choice().marks());
    Doubt doubt = reading.doubt();
    boolean keepContacts = before.report().keepsContacts() != null;
    Report read =
        Masking.of(
            before.state() == State.ROW ? reading.report() : withTrace(reading.report()),
            keepContacts);
    boolean foundInTrace = doubt == Doubt.NO_QUESTION && !read.question().isBlank();
    if (before.state() == State.ROW) {
      Report report = Masking.partsOf(read, reading.given()).or(rest(before, reading, read));
      if (doubt == Doubt.WHICH_NOTE && report.equals(before.report())) {
        publisher.say(
            request, before, texts.which(request.place(), doubt, Masking.of(reading.candidates())));
      } else {
        publisher.publish(
            request,
            before,
            before.with(report, before.formSaw(), progress(request, before, reading, State.ROW)));
      }
    } else if (doubt == null || foundInTrace) {
      publisher.publish(
          request, before, before.with(read, null, progress(request, before, reading, State.ROW)));
    } else {
      Filed draft = before.with(read, null, progress(request, before, reading, State.DRAFT));
      publisher.keepDraft(
          request,
          draft,
          request.readError().isEmpty()
              ? texts.draft(request.place(), draft, doubt, Masking.of(reading.candidates()))
              : texts.unread(request.place(), draft));
    }
  }

  /** What a row has where no person has said otherwise. */
  private Report rest(Filed row, Reading reading, Report read) {
    Report stored = row.report();
    if (row.formSaw() != null || reading.doubt() != null) {
      return stored;
    }
    // A bot may edit its answer once it is corrected, so a known bad answer stays as it was.
    Report kept =
        row.answerTs() == null ? Report.EMPTY : new Report("", stored.answer(), "", "", "");
    Report report = kept.or(read).or(stored);
    return report.answer().isBlank() ? Masking.of(withTrace(report)) : report;
  }

  private void form(FilingRequest request, ThreadIncidents incidents, Target target) {
    Filed before =
        requireNonNullElse(
            target.incident(), incidents.withId(incidents.first().id()).orElse(incidents.first()));
    Reading reading = incidents.read(before, target.located(), request.choice().marks());
    Report sent = request.reported().form();
    Report read = Masking.of(reading.report(), sent.keepsContacts() != null);
    Report known = before.state() == State.ROW ? before.report().or(read) : read;
    if (sent.keepsContacts() != null) {
      known = Masking.withContacts(known, reading.report());
    }
    Report report = IncidentForm.completed(sent, known);
    // Earlier turns belong to the exchange that the form showed, and not to another that was typed
    // in.
    boolean sameExchange =
        report.question().equals(known.question()) || report.answer().equals(known.answer());
    List<Turn> turns = known.turns().size() == read.turns().size() ? read.turns() : known.turns();
    report =
        Masking.of(
            withTrace(
                report.withTurns(
                    sameExchange && !request.choice().withoutEarlier() ? turns : List.of())));
    publisher.publish(
        request,
        before,
        before.with(
            report, incidents.thread().lastTs(), progress(request, before, reading, State.ROW)));
  }

  private static Progress progress(
      FilingRequest request, Filed before, Reading reading, State state) {
    String answerTs = reading.answerTs() == null ? before.answerTs() : reading.answerTs();
    return new Progress(state, request.reporter(), answerTs, reading.marks());
  }

  /** Fills in a missing question or answer from the trace. */
  private Report withTrace(Report report) {
    if (report.trace().isBlank() || (!report.question().isBlank() && !report.answer().isBlank())) {
      return report;
    }
    Callable<Optional<Report>> lookUp = () -> intake.dependencies().traces().apply(report.trace());
    return intake
        .calls()
        .within(TRACE_TIMEOUT, "Reading an incident's trace", lookUp)
        .flatMap(identity())
        .map(report::or)
        .orElse(report);
  }
}
