package dev.evalsync.judge.text;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Cuts a note into the parts that can be judged, or left unjudged, one by one. */
public final class NoteParts {
  private static final Pattern JOINT =
      Pattern.compile(
          "(?i)[,;:]\\s+(?:(?:and|but|then) )?|\\s(?:and|but|then|while|without(?= \\w+ing))\\s");

  private static final Pattern UNCLEAR =
      Pattern.compile("(?i)\\b(?:" + English.pattern("unclear-demands") + ")\\b");

  private NoteParts() {}

  /**
   * The parts that demand something, and that hold none of the names, numbers and words that were
   * judged.
   */
  public static List<String> without(String note, Collection<String> judged) {
    List<TokenizedText> done =
        judged.stream().map(TokenizedText::of).filter(text -> text.length() > 0).toList();
    return Claims.sentences(note).stream()
        .flatMap(JOINT::splitAsStream)
        .map(part -> TokenizedText.of(part.replaceAll("^[\\s*•-]+|[.!]$", "")))
        .filter(
            part ->
                part.words().stream()
                    .anyMatch(
                        word ->
                            word.carriesMeaning() && !English.INSTRUCTIONS.contains(word.stem())))
        .filter(
            part ->
                done.stream()
                    .noneMatch(
                        one -> one.words().stream().noneMatch(word -> part.find(word).isEmpty())))
        .map(TokenizedText::text)
        .toList();
  }

  /**
   * A note's sentences, by whether the rules may take them for demands. The others describe a
   * fault, forbid in a roundabout way, or only permit, and the rules would read them backwards.
   */
  public record Reading(String plain, List<String> unclear) {}

  public static Reading read(String note) {
    Map<Boolean, List<String>> sentences =
        Claims.sentences(note).stream()
            .flatMap(
                sentence ->
                    Stream.of(
                        UNCLEAR.matcher(sentence).find()
                            ? sentence.split(";\\s+")
                            : new String[] {sentence}))
            .collect(Collectors.partitioningBy(part -> UNCLEAR.matcher(part).find()));
    return new Reading(
        String.join("\n", sentences.getOrDefault(false, List.of())),
        sentences.getOrDefault(true, List.of()));
  }
}
