package dev.evalsync.ingest.hosts;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.topics.ThreadedStage;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Gives each open request one comment with its branch's latest preview. It compares what is due
 * with what the host has, so a request that is opened later, or a restart, needs no special case.
 */
public final class PreviewComments extends ThreadedStage {
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(5);

  private final String dataset;
  private final PullRequests requests;
  private final DatasetTopicReader<StatusEvent> status;
  private final DashboardLinks links;
  private final Duration interval;
  private final Alert alert;
  private final Map<String, String> dueByBranch = new HashMap<>();
  private final Map<Long, String> deliveredByRequest = new HashMap<>();

  public PreviewComments(
      String dataset,
      PullRequests requests,
      DatasetTopicReader<StatusEvent> status,
      DashboardLinks links,
      Duration interval,
      Alert alert) {
    super("comments " + dataset, Duration.ofSeconds(3));
    this.dataset = dataset;
    this.requests = requests;
    this.status = status;
    this.links = links;
    this.interval = interval;
    this.alert = alert;
  }

  @Override
  protected void run() throws InterruptedException {
    while (!thread.stopping()) {
      Duration rest = interval;
      try {
        status.catchUp(this::note);
        alert.show("", deliver());
      } catch (RuntimeException e) {
        if (!thread.stopping()) {
          alert.raise(e, "Comments on previews are waiting. ", "Commenting");
        }
        rest =
            e instanceof CannotFinishException
                ? Collections.min(List.of(interval, AFTER_FAILURE))
                : interval;
      }
      thread.rest(rest);
    }
  }

  private void note(StatusEvent event) {
    if (event instanceof Preview.Summary preview && preview.verdict() != null) {
      dueByBranch.put(
          preview.branch(),
          PreviewComment.of(preview, preview.verdict(), links.run(preview.run().id())));
    } else if (event instanceof Preview.Summary running) {
      dueByBranch.remove(running.branch());
    } else if (event instanceof Preview.Dropped dropped) {
      dueByBranch.remove(dropped.branch());
    }
  }

  /**
   * Returns the host's refusals. One locked request must not keep the others from their comments.
   */
  private List<String> deliver() {
    if (dueByBranch.isEmpty()) {
      return List.of();
    }
    List<PullRequests.OpenRequest> open = requests.open();
    deliveredByRequest
        .keySet()
        .retainAll(open.stream().map(PullRequests.OpenRequest::number).collect(Collectors.toSet()));
    Set<String> refusals = new LinkedHashSet<>();
    for (PullRequests.OpenRequest request : open) {
      String text = dueByBranch.get(request.branch());
      if (text != null && !text.equals(deliveredByRequest.get(request.number()))) {
        try {
          requests.keepComment(request.number(), dataset, text);
          deliveredByRequest.put(request.number(), text);
        } catch (InvalidInputException e) {
          refusals.add(String.valueOf(e.getMessage()));
        }
      }
    }
    return List.copyOf(refusals);
  }

  @Override
  public boolean ready() {
    return true;
  }
}
