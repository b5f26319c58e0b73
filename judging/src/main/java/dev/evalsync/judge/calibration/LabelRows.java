package dev.evalsync.judge.calibration;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** People's labels as rows to calibrate on, in memory or as the lines of a file. */
public final class LabelRows {
  private LabelRows() {}

  /**
   * One object a label, which {@code calibrate} reads. A row's further labels get an id such as
   * {@code refund#2}.
   */
  public static List<ObjectNode> toJson(List<Label> labels) {
    Set<String> ids = new HashSet<>();
    List<ObjectNode> lines = new ArrayList<>();
    for (Label label : usable(labels)) {
      String id = label.id();
      for (int n = 2; !ids.add(id); n++) {
        id = label.id() + "#" + n;
      }
      ObjectNode line = label.row().toJson().deepCopy().put("id", id);
      ObjectNode given = answerOf(label).toJson().put("label", label.label());
      line.withObjectProperty("metadata")
          .remove(given.propertyStream().map(Map.Entry::getKey).toList());
      line.setAll(given);
      line.put("row", label.id())
          .put("run", label.run())
          .put("repetition", label.repetition())
          .put("judged", label.result().outcome().label())
          .put("drawn", label.drawn())
          .put("comment", label.comment())
          .put("author", label.author())
          .put("at", label.at().toString());
      lines.add(line);
    }
    return lines;
  }

  /** Each distinct answer to a row once, with its latest label. {@code labels} are oldest first. */
  public static List<LabelledAnswer> latest(List<Label> labels) {
    return LabelledAnswer.distinct(
        usable(labels).stream()
            .map(label -> new LabelledAnswer(label.row(), answerOf(label), label.label())));
  }

  private static Answer answerOf(Label label) {
    return Reply.of(label.result()).forGrading(label.row());
  }

  /** A result that has no answer or no question leaves a judge nothing to read. */
  private static List<Label> usable(List<Label> labels) {
    return labels.stream()
        .filter(label -> label.result().answer() != null && !Json.isBlank(label.row().inputs()))
        .toList();
  }
}
