package dev.evalsync.dashboard.edit;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.topics.Topic;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * What editing and labelling need of the other stages, which the dashboard may not import.
 *
 * @param sources a dataset's configured source
 * @param publish returns once Kafka has the events
 */
public record EditingStages(
    Function<String, Optional<EditableSource>> sources,
    BiConsumer<Topic, List<? extends Event>> publish,
    TrialJudge judge,
    DraftFiler drafts) {

  /** Scores an answer once more, and keeps nothing. */
  public interface TrialJudge {
    /** The row is synced first, as it would be once saved. */
    Result judge(String dataset, Example row, Result earlier);
  }

  /** Hands a person's decision on a draft to Slack intake. Each returns once Kafka has it. */
  public interface DraftFiler {
    void complete(Filed draft, Report typed, Origin by);

    void discard(Filed draft, Origin by);
  }
}
