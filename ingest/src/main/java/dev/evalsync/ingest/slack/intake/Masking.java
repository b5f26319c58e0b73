package dev.evalsync.ingest.slack.intake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.reading.Reading.Candidate;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Turn;
import dev.evalsync.schemas.json.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Masks a report as a whole, so that a value has the same placeholder in all its parts. */
final class Masking {
  private Masking() {}

  static Report of(Report report) {
    return of(report, report.keepsContacts() != null);
  }

  static Report of(Report report, boolean keepContacts) {
    // The earlier turns come last, so that a form, which has none, numbers its values alike.
    ArrayNode texts =
        Json.array()
            .add(report.question())
            .add(report.answer())
            .add(report.note())
            .add(report.failureMode())
            .add(report.trace());
    int fields = texts.size();
    report.turns().forEach(turn -> texts.add(turn.content()));
    JsonNode masked = (keepContacts ? Masker.keepingContacts() : new Masker()).mask(texts);
    IntFunction<String> text = index -> masked.get(index).asText();
    List<Turn> turns =
        IntStream.range(0, report.turns().size())
            .mapToObj(i -> new Turn(report.turns().get(i).role(), text.apply(fields + i)))
            .toList();
    return new Report(
        text.apply(0),
        text.apply(1),
        text.apply(2),
        text.apply(3),
        text.apply(4),
        turns,
        keepContacts);
  }

  /** The parts of {@code masked} that {@code given} has. */
  static Report partsOf(Report masked, Report given) {
    return combine(masked, given, (text, wanted) -> wanted.isBlank() ? "" : text);
  }

  /** A stored report for its form: parts that the thread still has get their addresses back. */
  static Report withContacts(Report stored, Report fromThread) {
    Report masked = of(fromThread, false);
    Report open = of(fromThread, true);
    Map<String, String> originals = new HashMap<>();
    Stream.<Function<Report, String>>of(Report::question, Report::answer, Report::note)
        .forEach(part -> originals.put(part.apply(masked), part.apply(open)));
    return combine(stored, stored, (text, same) -> originals.getOrDefault(text, text));
  }

  private static Report combine(Report a, Report b, BinaryOperator<String> pick) {
    return new Report(
        pick.apply(a.question(), b.question()),
        pick.apply(a.answer(), b.answer()),
        pick.apply(a.note(), b.note()),
        pick.apply(a.failureMode(), b.failureMode()),
        pick.apply(a.trace(), b.trace()),
        a.earlier(),
        a.keepsContacts());
  }

  static List<Candidate> of(List<Candidate> candidates) {
    ArrayNode texts = Json.array();
    candidates.forEach(
        candidate -> texts.addArray().add(candidate.question()).add(candidate.text()));
    JsonNode masked = new Masker().mask(texts);
    return IntStream.range(0, candidates.size())
        .mapToObj(
            i ->
                new Candidate(
                    candidates.get(i).answerTs(),
                    candidates.get(i).marks(),
                    masked.get(i).get(0).asText(),
                    masked.get(i).get(1).asText()))
        .toList();
  }
}
