package dev.evalsync.ingest.slack.intake;

import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Run;

/**
 * Turns what a person did with a draft in the dashboard into a report, as its form and button in
 * Slack do.
 */
public final class Drafts {
  private Drafts() {}

  /** {@code typed} holds the question, the bad answer and the note. */
  public static Reported completed(Filed draft, Report typed, Origin by) {
    Report known = draft.report();
    Report form =
        new Report(
            typed.question(),
            typed.answer(),
            typed.note(),
            known.failureMode(),
            known.trace(),
            null,
            known.keepsContacts());
    return report(draft, Trigger.FORM, Masking.of(form), by);
  }

  public static Reported discarded(Filed draft, Origin by) {
    return report(draft, Trigger.DISCARD, Report.EMPTY, by);
  }

  private static Reported report(Filed draft, Trigger trigger, Report form, Origin by) {
    return new Reported(
        draft.dataset(),
        "dashboard-" + Run.newId(by.at()),
        trigger,
        draft.channel(),
        draft.ts(),
        draft.ts(),
        Reported.fromDashboard(by.author()),
        "",
        form,
        by.at(),
        Choice.of(draft.id()));
  }
}
