package dev.evalsync.ingest.slack.reading;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the failing trace in what people wrote. */
public final class TraceLinks {
  private static final Pattern LINK = Pattern.compile("https?://[^\\s<>]*[^\\s<>.,;:!?)\\]'\"`*]");
  private static final String ID = "([\\w-]{4,100})";

  /** Where LangSmith, Langfuse and their like put the id; the most exact comes first. */
  private static final List<Pattern> IN_LINK =
      Stream.of(
              "[?&]peek=" + ID,
              "/r/([0-9a-f]{8}-[0-9a-f-]{27})",
              "/traces?/" + ID,
              "[?&]trace_?[iI]d=" + ID,
              "(?i)^https?://[^/]{0,100}(?:smith|langfuse)[^/]*+/(?:.*/)?(?:r|runs?)/" + ID)
          .map(Pattern::compile)
          .toList();

  private static final Pattern SHARED = Pattern.compile("/public/[\\w-]+/r\\b");
  private static final Pattern NAMED_ID =
      Pattern.compile(
          "(?i)\\b(?:trace|run)(?:[ _-]?id)?(?: is)?["
              + " :=#`]++((?=[\\w-]{0,99}\\d)(?=[\\w-]{0,99}[a-z])[\\w-]{8,100})|\\b((?:run|trace)-(?=[a-f]{0,40}\\d)[0-9a-f][0-9a-f-]{3,40})\\b");

  private TraceLinks() {}

  /** The first link to a trace, or else the first id that the text calls a trace or a run. */
  static Optional<String> in(String text) {
    Stream<String> ids =
        NAMED_ID
            .matcher(LINK.matcher(text).replaceAll(" "))
            .results()
            .map(named -> requireNonNullElse(named.group(1), named.group(2)));
    return link(text).or(ids::findFirst);
  }

  static Optional<String> link(String text) {
    return LINK.matcher(text)
        .results()
        .map(MatchResult::group)
        .filter(TraceLinks::leadsToTrace)
        .findFirst();
  }

  public static boolean isLink(String trace) {
    return LINK.matcher(trace).matches();
  }

  /** The id within a link. Anything else is its own id. */
  public static String id(String trace) {
    return !isLink(trace)
        ? trace
        : IN_LINK.stream()
            .flatMap(place -> place.matcher(trace).results())
            .map(found -> found.group(1))
            .findFirst()
            .orElse(trace);
  }

  /** The text without links to traces, which a judge could not follow. */
  static String withoutLinks(String text) {
    return LINK.matcher(text)
        .replaceAll(
            link -> leadsToTrace(link.group()) ? "" : Matcher.quoteReplacement(link.group()))
        .replace(" ()", "")
        .strip();
  }

  private static boolean leadsToTrace(String link) {
    return !id(link).equals(link) || SHARED.matcher(link).find();
  }
}
