package dev.evalsync.ingest.slack.reading;

import dev.evalsync.ingest.slack.reading.Exchange.Kind;
import dev.evalsync.schemas.events.Incident.Report;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads lines such as {@code expected: …}. A value runs to the next label, and code holds none. */
final class Labels {
  private static final String NAMES =
      "question|input|(?:bad )?answer|expected(?: answer)?|notes?|failure[ _]mode|(?:run|trace)(?:["
          + " _]id)?";
  private static final Pattern LABEL =
      Pattern.compile("(?im)(^[ \\t>•-]*+|(?<=[ ,;|]))([*_`]?)(" + NAMES + ")(?:\\2 ?:|:\\2)");
  private static final Pattern CODE = Pattern.compile("(?s)```.*?```");
  private static final Pattern FENCED = Pattern.compile("(?s)(```|`)([^`]*)\\1");

  private Labels() {}

  private record Label(String name, int start, int end, boolean opensLine) {}

  /** The labelled values of a message, or an empty report. */
  static Report in(ThreadMessage message) {
    String text = message.forEvalsync() ? unfenced(message.text()) : message.text();
    List<Label> labels = find(text, message.forEvalsync());
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < labels.size(); i++) {
      boolean last = i + 1 == labels.size();
      String value =
          text.substring(labels.get(i).end(), last ? text.length() : labels.get(i + 1).start());
      boolean sharesLine = !last && !labels.get(i + 1).opensLine();
      values.put(
          labels.get(i).name(),
          unfenced(sharesLine ? value.strip().replaceFirst("[,;|]$", "") : value));
    }
    UnaryOperator<String> line =
        name -> unfenced(values.getOrDefault(name, "").lines().findFirst().orElse(""));
    return new Report(
        values.getOrDefault("question", values.getOrDefault("input", "")),
        values.getOrDefault("answer", ""),
        TraceLinks.withoutLinks(values.getOrDefault("expected", values.getOrDefault("note", ""))),
        line.apply("failure"),
        TraceLinks.link(line.apply("run")).orElse(line.apply("run")));
  }

  /** Labels count where they were written for evalsync, and not within a question or an answer. */
  static boolean countIn(ThreadMessage message, List<Exchange> exchanges) {
    Report labels = in(message);
    if (labels.equals(Report.EMPTY) || message.forEvalsync()) {
      return !labels.equals(Report.EMPTY);
    }
    boolean pair = !labels.question().isEmpty() && !labels.answer().isEmpty();
    for (Exchange exchange : exchanges) {
      if (exchange.kind() != Kind.NOTHING && exchange.replies().contains(message)) {
        return false;
      }
      if (exchange.kind() == Kind.QUESTION && exchange.prompt().contains(message)) {
        return pair && !labels.note().isEmpty() && message.addressees().isEmpty();
      }
    }
    if (pair || message.fromBot()) {
      // A correction may quote the question and answer of an FAQ.
      boolean quotes = labels.note().isEmpty() && Words.hasQuote(message.text());
      return pair && !(quotes && !exchanges.isEmpty());
    }
    // "Note:" and "Question:" also begin everyday remarks.
    String start = message.text().replaceFirst("^\\W+", "").toLowerCase(Locale.ROOT);
    boolean everyday =
        start.startsWith("note")
            || start.startsWith("input")
            || (labels.note().isEmpty()
                && labels.trace().isEmpty()
                && labels.failureMode().isEmpty());
    return startsWithLabel(message) && !everyday;
  }

  private static boolean startsWithLabel(ThreadMessage message) {
    return LABEL.matcher(message.text()).lookingAt();
  }

  private static List<Label> find(String text, boolean forEvalsync) {
    String outsideCode = CODE.matcher(text).replaceAll(code -> "#".repeat(code.group().length()));
    List<Label> all =
        LABEL
            .matcher(outsideCode)
            .results()
            .map(
                found ->
                    new Label(
                        name(found.group(3)),
                        found.start(),
                        found.end(),
                        found.start() == 0 || text.charAt(found.start() - 1) == '\n'))
            .toList();
    Set<String> ownLine =
        all.stream().filter(Label::opensLine).map(Label::name).collect(Collectors.toSet());
    List<Label> labels = new ArrayList<>();
    for (Label label : all) {
      // "Note:" and "input:" are common within a value, so they give way to the plainer names.
      boolean yields =
          (label.name().equals("note") && ownLine.contains("expected"))
              || (label.name().equals("input") && ownLine.contains("question"));
      boolean counts =
          label.opensLine()
              || (!ownLine.contains(label.name())
                  && countsWithinLine(label, labels, text, forEvalsync));
      if (counts && !yields) {
        labels.add(label);
      }
    }
    return labels;
  }

  /**
   * Within a line, a label counts only in its usual order: question, answer, expected, the rest.
   */
  private static boolean countsWithinLine(
      Label label, List<Label> before, String text, boolean forEvalsync) {
    if (before.isEmpty()) {
      return forEvalsync && Set.of("question", "expected").contains(label.name());
    }
    String previous = before.get(before.size() - 1).name();
    return switch (label.name()) {
      case "answer" -> previous.equals("question");
      case "expected" -> Set.of("question", "answer").contains(previous);
      case "failure" -> true;
      case "run" -> text.substring(label.end()).matches("(?s) *(?=\\S*\\d)\\S++ *(?:\\n.*)?");
      default -> false;
    };
  }

  private static String unfenced(String text) {
    Matcher fenced = FENCED.matcher(text.strip());
    return (fenced.matches() ? fenced.group(2) : text).strip();
  }

  private static String name(String label) {
    String word = label.toLowerCase(Locale.ROOT).split("[ _]", -1)[0];
    return switch (word) {
      case "bad" -> "answer";
      case "notes" -> "note";
      case "trace" -> "run";
      default -> word;
    };
  }
}
