package dev.evalsync.schemas.events;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.Published.PublishedRevision;
import dev.evalsync.schemas.events.Published.PublishedRow;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.StatusEvent.SourceRead;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.rows.SkipCause;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.schemas.runs.TestedVersion;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** One of each event, with every field set. */
final class SampleEvents {
  static final Instant AT = Instant.parse("2026-03-01T10:00:00Z");
  static final Origin ORIGIN = new Origin(Source.GIT, "9fceb02", "Ada", AT);
  static final Counts COUNTS = new Counts(1, 1, 0, 0);
  static final Run RUN = new Run("r1", "d", Run.Scope.FULL, ORIGIN, 1, 2);

  private SampleEvents() {}

  static List<Event> ofTheOperator() {
    return List.of(
        new RowEvent.RemovalsConfirmed("d", ORIGIN),
        Control.RunStopped.cancelled("d", "r1", "Cancelled."),
        new Control.RowStopped("d", "a", 3),
        new Control.Spent("d", "r1", "w", 2, 90),
        new Control.Listed("d"));
  }

  static List<Event> all() {
    return Stream.concat(
            ofThePipeline().stream(), Stream.concat(ofPeople().stream(), ofCommits().stream()))
        .toList();
  }

  private static List<Event> ofCommits() {
    RowChanges.Ids ids = RowChanges.Ids.of(List.of("a"));
    PushedCommit commit =
        new PushedCommit(
            new TestedVersion(
                "9fceb02", List.of(new TestedVersion.PromptFile("p.txt", "Be brief.")), "topic"),
            List.of("9fceb02"),
            true,
            new RowChanges(ids, ids, ids));
    Run run = RUN.about(commit.forRun(true, "Broken."));
    Verdict verdict =
        new Verdict(
            COUNTS, List.of(), List.of("a"), List.of(new RunReport.ReturnedBug("a", "b", 5)));
    return List.of(
        new Change.CommitRead("d", new Change.Batch("r1", false), commit),
        new Preview.Started("d", ORIGIN, "r1", "topic", commit, true, List.of("w"), "Broken."),
        new Preview.Row("d", "r1", "a", Example.of("a", "q"), List.of("n")),
        new Task(
            "d",
            "r1",
            3,
            1,
            AT,
            Example.of("a", "q"),
            SyncState.NO_NOTE,
            2,
            COUNTS,
            COUNTS,
            "b",
            commit.version(),
            null),
        new Preview.Ended("d", "r1"),
        new Preview.Touched("d", "r1", "a", true),
        new Preview.Dropped("d", "topic"),
        new Preview.Summary(
            "d",
            "topic",
            run,
            verdict,
            List.of(new Preview.Failure("a", true, "2 failed", "q", "x", "r")),
            1),
        new RunEvent.RowHeld("d", "a", false),
        new RunEvent.RunStarted("d", run, 3L),
        new RunEvent.RunFinished("d", run, AT, COUNTS, verdict, "r0", verdict),
        new StatusEvent.StatusPosted("d", "r1", AT));
  }

  private static List<Event> ofPeople() {
    RowEdit edit =
        new RowEdit("n", "e", List.of("t"), RowEdit.Settle.PIN, List.of("note sha256:00000000"));
    return List.of(
        new Change.RowEdited("d", ORIGIN, new Change.Batch("r1", false), "a", edit),
        new Change.RunRequested(
            "d", ORIGIN, "r1", new RunRequest(List.of("a"), List.of("t"), "Title")),
        new EditEvent.Made("d", "a", "k", ORIGIN, 1, edit, true),
        new EditEvent.Closed("d", "a", "k"),
        new StatusEvent.RowPlaces(
            "d",
            0,
            List.of(
                new StatusEvent.RowPlaces.InFile("rows.csv", List.of("0123456789ab"), List.of(2)))),
        new Label(
            "d",
            "r1",
            0,
            true,
            "Fine",
            "Ada",
            AT,
            true,
            Example.of("a", "q"),
            Result.scored(1, 1, "Same", "local", "x")));
  }

  private static List<Event> ofThePipeline() {
    ObjectNode inputs = Json.object().set("ts", Json.number("1766200000.000100"));
    inputs.putNull("city");
    Example row =
        new Example("a/b", inputs, Json.object().put("notes", "n"), Json.object(), List.of("t"));
    Change.Batch batch = new Change.Batch("r1", true);
    List<Result> results =
        List.of(
            Result.scored(1, 0.5, "ok", "local", "yes"),
            Result.skipped(SkipCause.NO_ANSWER, "local", null));
    RowResults scored =
        new RowResults(row.id(), row.fingerprint(), Facets.of(row), results, COUNTS);
    Verdict verdict = new Verdict(COUNTS, List.of(new Verdict.Check("skip_rate", true, "None.")));
    Incident.Report report = new Incident.Report("q", "a", "n", "grounding", "run-41d7");
    return List.of(
        new RowPut("d", ORIGIN, batch, row, List.of("sha256:00000000"), RowPut.FIRST),
        new RowDeleted("d", ORIGIN, "a"),
        new BatchEnded("d", ORIGIN, batch),
        new RunRequested("d", new Origin(Source.API, null, null, AT), "r1"),
        new BaselineRow("d", "r1", "a", "f", COUNTS, "local"),
        new BaselineChosen("d", ORIGIN, "r1"),
        new RowSynced("d", ORIGIN, 1, row, SyncState.IN_SYNC),
        new RowRemoved("d", ORIGIN, 2, 7, "a"),
        new RunStarted("d", RUN),
        new RowScored(
            "d", "r1", 3, 1, scored, false, "b", new RunReport.Usage(1, 10, 1, null), "s"),
        new RunFinished("d", RUN, AT, COUNTS, verdict, "r0"),
        new SourceRead("d", ORIGIN),
        new ProblemRaised("d", "source", "Line 7 is broken.", AT),
        new ProblemCleared("d", "source"),
        new StatusEvent.Calibrated("d", AT, "local", 300, 0.84, 0.68),
        new PublishedRow("d", "a", "h"),
        new PublishedRevision("d", "9fceb02", "h"),
        new Incident.Reported(
            "d",
            "Ev1",
            Incident.Trigger.MENTION,
            "C1",
            "2.0",
            "1.0",
            "U1",
            "t",
            report,
            AT,
            Incident.Choice.of("a")),
        new Incident.RowJudged("d", "a", "r1", 3, "f", COUNTS),
        new Incident.RowChanged("d", "a", 2, Source.GIT),
        new ThreadEvent.Filed(
            "d",
            "a",
            "C1",
            "1.0",
            "https://example.com/p1",
            report,
            "2.0",
            List.of("Ev1"),
            new ThreadEvent.Filed.Progress(
                ThreadEvent.Filed.State.ROW,
                "U1",
                "1.5",
                List.of(new Incident.Mark("2.0", Incident.Mark.Use.NOTE)))),
        new ThreadEvent.GateStanding("d", "gate/d", AT, true, false),
        new Incident.RunJudged("d", "d", "r1", AT, true, new Verdict(COUNTS, List.of())),
        new ThreadEvent.Owned("d", "a", 2, null),
        new ThreadEvent.Standing(
            "d", "a", 3, "f", true, new ThreadEvent.Standing.Told("news/3", true, AT, AT)),
        new ThreadEvent.Reply(
            "d",
            "a",
            "fixed",
            "C1",
            "1.0",
            "t",
            ThreadEvent.Reply.Delivery.SENT,
            "3.0",
            List.of(new ThreadEvent.Reply.Button("Edit", "edit", "{}")),
            null,
            "U1"),
        new DeadLetter("d", "evalsync.changes", 0, 5, "Not JSON.", AT, "eA=="));
  }
}
