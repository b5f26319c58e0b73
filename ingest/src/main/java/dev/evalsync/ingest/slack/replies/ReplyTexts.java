package dev.evalsync.ingest.slack.replies;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.slack.reading.Reading.Candidate;
import dev.evalsync.ingest.slack.reading.Reading.Doubt;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Reply.Button;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Result;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The texts of evalsync's replies, in Slack's markup. */
public record ReplyTexts(DashboardLinks links, String dataset) {
  private static final int MAX_CANDIDATES = 8;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("MMM d, HH:mm:ss 'UTC'", Locale.ENGLISH).withZone(ZoneOffset.UTC);
  private static final String SHARPEN =
      "Mention me with `expected:` and a sharper note: the fact that a right answer contains, or"
          + " what it must not say.";
  private static final String NO_ANSWER =
      "I don't know the bad answer, so I can't try the row on it. Mention me with `answer:` and"
          + " what was said.";
  private static final Pattern OWN_LINK =
      Pattern.compile("\\(https?://\\S+/datasets/[^\\s/]+(/row\\?id=slack-\\S+)?\\)");

  /** Recognizes a decoded reply of evalsync's by its link to the dashboard. */
  public static boolean isOwnReply(String text) {
    return OWN_LINK.matcher(text).find();
  }

  /**
   * Shows what was filed. {@code proof} is the judge's result for the bad answer, if that is known.
   */
  public ReplyMessage filed(
      Place place, Filed filed, String verb, Optional<Result> proof, List<String> lint) {
    Report report = filed.report();
    boolean noted = !report.note().isBlank();
    String text =
        "%s %s in %s.\n".formatted(verb, row(filed.id()), Escape.tags(dataset))
            + parts(report)
            + proof.map(result -> proof(result, noted)).orElse(NO_ANSWER);
    ReplyMessage message = new ReplyMessage(text, editOrDiscard(place, filed));
    if (!noted) {
      return message.and(
          "The row has no note yet. Mention me with `expected:` and what should have happened.");
    }
    return message
        .and(maskingOf(report.note()))
        .and(lint.isEmpty() ? "" : "About the note: " + Escape.tags(String.join(" ", lint)));
  }

  private static String parts(Report report) {
    int earlier = report.turns().size();
    String question =
        earlier == 0 ? "Question" : "Question, after " + Texts.count(earlier, "earlier message");
    return part(question, report.question())
        + part("Bad answer", report.answer())
        + part("Note", report.note());
  }

  private static String part(String name, String text) {
    return text.isBlank() ? "" : "*" + name + "*" + Mrkdwn.quote(text);
  }

  private static String maskingOf(String note) {
    if (!Masker.isMasked(note)) {
      return "";
    }
    boolean contacts = note.contains("[EMAIL") || note.contains("[PHONE");
    return ":lock: The note was masked. "
        + (contacts
            ? "If the judge needs its addresses or phone numbers, choose Edit and keep them."
            : "Secrets and card numbers always are.");
  }

  private static String proof(Result result, boolean noted) {
    String reason = Mrkdwn.quote(result.reason()).stripTrailing();
    String sharpen = noted ? "\n" + SHARPEN : "";
    return switch (result.outcome()) {
      case FAILED ->
          ":white_check_mark: This row would have caught the bug: the bad answer fails it."
              + reason;
      case PASSED ->
          ":warning: This row would not have caught the bug: the bad answer passes it."
              + reason
              + sharpen;
      case SKIPPED ->
          ":warning: The judge can't score the bad answer by this row, so it is unproven."
              + reason
              + sharpen;
      case ERRORED ->
          ":warning: The judge failed on the bad answer, so the row is unproven."
              + reason
              + "\nMention me to try again.";
    };
  }

  /** Says what a draft lacks, and offers the ways to settle it. Its texts must be masked. */
  public ReplyMessage draft(Place place, Filed draft, Doubt doubt, List<Candidate> candidates) {
    ReplyMessage question = ask(place, doubt, draft.answerTs(), candidates);
    String lead =
        "I kept this as a draft for %s, outside runs and gates.\n".formatted(datasetLink());
    String known =
        doubt == Doubt.WHICH_ANSWER
            ? ""
            : parts(
                new Report(draft.report().question(), draft.report().answer(), "", "", "")
                    .withTurns(draft.report().turns()));
    return new ReplyMessage(
        lead + known + question.text(),
        Stream.concat(question.buttons().stream(), editOrDiscard(place, draft).stream()).toList());
  }

  /** For a draft whose thread Slack would not give out. The cause is to follow. */
  public ReplyMessage unread(Place place, Filed draft) {
    return new ReplyMessage(
        "I kept this as a draft for %s. Choose Edit, or react again once this is mended:"
            .formatted(datasetLink()),
        editOrDiscard(place, draft));
  }

  /** Asks which answer or note is meant, in a thread that keeps what it has filed. */
  public ReplyMessage which(Place place, Doubt doubt, List<Candidate> candidates) {
    ReplyMessage question = ask(place, doubt, null, candidates);
    return new ReplyMessage(
        "I have changed nothing in " + datasetLink() + " yet. " + question.text(),
        question.buttons());
  }

  private static ReplyMessage ask(
      Place place, Doubt doubt, @Nullable String answerTs, List<Candidate> candidates) {
    StringBuilder text =
        new StringBuilder(
            switch (doubt) {
              case NO_QUESTION ->
                  """
                  I can't find the question that was asked. Choose Edit, or mention me with these lines:
                  ```question: what was asked
                  answer: the bad answer
                  expected: what should have happened```\
                  """;
              case UNREAD_FILE ->
                  "The question came with an image or a file, which I can't read. Choose Edit and"
                      + " add its text, or mention me with that text.";
              case WHICH_ANSWER ->
                  candidates.size() == 1
                      ? "Is this the question, and its bad answer?\n"
                      : "Which answer is the bad one?\n";
              case WHICH_NOTE -> "Which message says what should have happened?\n";
            });
    List<Button> buttons = new ArrayList<>();
    for (Candidate candidate : candidates.stream().limit(MAX_CANDIDATES).toList()) {
      String name = (doubt == Doubt.WHICH_NOTE ? "Note " : "Answer ") + (buttons.size() + 1);
      String asked =
          candidate.question().isBlank()
              ? ""
              : ", to “"
                  + Escape.tags(Texts.shorten(Texts.oneLine(candidate.question()), 150))
                  + "”";
      text.append('*')
          .append(name)
          .append('*')
          .append(asked)
          .append(Mrkdwn.quote(candidate.text()));
      buttons.add(pick(name, place, candidate.answerTs(), candidate.marks()));
    }
    if (candidates.size() > MAX_CANDIDATES) {
      text.append("There are more. React to the message that you mean.");
    }
    if (answerTs != null && doubt == Doubt.WHICH_NOTE) {
      buttons.add(pick("None of these", place, answerTs, List.of(new Mark(answerTs, Use.NO_NOTE))));
    } else if (answerTs != null && doubt == Doubt.UNREAD_FILE) {
      buttons.add(
          pick("The text is enough", place, answerTs, List.of(new Mark(answerTs, Use.TEXT_ONLY))));
    }
    return new ReplyMessage(text.toString().strip(), buttons);
  }

  /** The choice keeps the marks of the request that left the doubt. */
  private static Button pick(String label, Place place, String answerTs, List<Mark> chosen) {
    List<Mark> marks =
        Stream.concat(
                requireNonNullElse(place.choice(), Choice.NONE).marks().stream(), chosen.stream())
            .toList();
    return new Button(
        label, ReplyMessage.PICK, place.about(new Choice(null, answerTs, marks, false)).json());
  }

  /** Offers to use a mention that has no labels. Its text must be masked. */
  public ReplyMessage offer(Place place, Filed incident, String ts, String text) {
    BiFunction<String, Use, Button> use =
        (label, as) ->
            new Button(
                label,
                ReplyMessage.PICK,
                place
                    .about(new Choice(incident.id(), null, List.of(new Mark(ts, as)), false))
                    .json());
    List<Button> buttons = new ArrayList<>(List.of(use.apply("Use as the note", Use.NOTE)));
    boolean draft = incident.state() == State.DRAFT;
    if (draft) {
      buttons.add(
          use.apply(
              incident.report().question().isBlank()
                  ? "Use as the question"
                  : "Add to the question",
              Use.QUESTION));
    }
    buttons.addAll(editOrDiscard(place, incident));
    String subject = draft ? "the draft for " + datasetLink() : row(incident.id());
    return new ReplyMessage(
        "Shall I use this in "
            + subject
            + "? I have changed nothing yet."
            + Mrkdwn.quote(text).stripTrailing(),
        buttons);
  }

  /** {@code incident} is the thread's only one, if there is just one. */
  public ReplyMessage help(Place place, String reaction, Optional<Filed> incident) {
    String text =
        """
        I turn a bad answer into a regression test in %s, and need the question, the bad answer and a note on \
        what should have happened. React to the bad answer with :%s:, or mention me with `question:`, `answer:` \
        and `expected:`. Mention me with `discard` to take it back.\
        """
            .formatted(datasetLink(), reaction);
    return incident
        .map(
            filed ->
                new ReplyMessage(
                    text
                        + "\nSo far I have "
                        + (filed.state() == State.DRAFT ? "a draft" : row(filed.id()))
                        + ".\n"
                        + parts(filed.report()).strip(),
                    editOrDiscard(place, filed)))
        .orElse(ReplyMessage.of(text));
  }

  /** Answers {@code discard} in a thread that has no incident, or several. */
  public ReplyMessage whichToDiscard(Place place, List<Filed> incidents) {
    if (incidents.isEmpty()) {
      return ReplyMessage.of("This thread has nothing in " + datasetLink() + " to discard.");
    }
    StringBuilder text =
        new StringBuilder("Which one shall I discard from " + datasetLink() + "?\n");
    List<Button> buttons = new ArrayList<>();
    for (Filed incident : incidents.stream().limit(MAX_CANDIDATES).toList()) {
      int number = buttons.size() + 1;
      text.append('*')
          .append(number)
          .append('*')
          .append(Mrkdwn.quote(incident.report().question()));
      buttons.add(
          new Button(
              "Discard " + number,
              ReplyMessage.DISCARD,
              place.about(Choice.of(incident.id())).json()));
    }
    return new ReplyMessage(text.toString().strip(), buttons);
  }

  public ReplyMessage discarded(Filed incident, String user) {
    String what =
        incident.state() == State.ROW
            ? "Discarded: " + incident.id() + " is removed from "
            : "Discarded the draft for ";
    String who =
        Incident.Reported.isInSlack(user) ? "<@" + Escape.tags(user) + ">" : Escape.tags(user);
    return ReplyMessage.of(what + datasetLink() + ", as " + who + " asked.");
  }

  /** An earlier reply, with a line that shows that a further reaction was seen. */
  public ReplyMessage repeated(
      Place place, Filed incident, Reply earlier, String user, Instant at) {
    List<Button> buttons = requireNonNullElse(earlier.buttons(), editOrDiscard(place, incident));
    return new ReplyMessage(earlier.text(), buttons)
        .and(
            "_Marked again by <@%s> at %s. Nothing changed._"
                .formatted(Escape.tags(user), TIME.format(at)));
  }

  private static List<Button> editOrDiscard(Place place, Filed incident) {
    String value = place.about(Choice.of(incident.id())).json();
    return List.of(
        new Button("Edit", ReplyMessage.EDIT, value),
        new Button("Discard", ReplyMessage.DISCARD, value));
  }

  public ReplyMessage ownedElsewhere(String id, Source owner) {
    return ReplyMessage.of(
        "I changed nothing: the %s source holds %s now. Change it there."
            .formatted(owner.label(), row(id)));
  }

  /** A line to add to earlier news, for a change that is not to notify anybody. */
  static String since(Instant at, String news) {
    return "_Update at " + TIME.format(at) + ":_ " + news;
  }

  private String datasetLink() {
    return Mrkdwn.link(links.dataset(dataset), dataset);
  }

  String passesAtOnce(String id, String run, Counts results) {
    return ":white_check_mark: %s already passes on its first judging%s"
            .formatted(row(id), tries(results.passed(), results, run))
        + " Either the bug is fixed, or it shows only now and then, or the note does not catch it.";
  }

  String fixed(String id, String run, Counts results) {
    return ":tada: Fixed: " + row(id) + " passes now" + tries(results.passed(), results, run);
  }

  String regressed(String id, String run, Counts results) {
    return ":rotating_light: Regressed: %s fails again%s"
        .formatted(row(id), tries(results.failed(), results, run));
  }

  private String tries(long some, Counts all, String run) {
    return ", %s of %s times in %s."
        .formatted(some, all.total(), Mrkdwn.link(links.run(run), "this run"));
  }

  private String row(String id) {
    return Mrkdwn.link(links.row(dataset, id), id);
  }
}
