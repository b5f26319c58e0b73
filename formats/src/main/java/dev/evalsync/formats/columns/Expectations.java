package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells whether a column that evalsync has no use for looks like an expectation. */
public final class Expectations {
  /** Words that mark a right answer wherever they stand in a name. */
  private static final Set<String> ANSWER_WORDS =
      Texts.words(
          """
          expected expect expects gold golden truth groundtruth gt ideal correct desired want wanted
          accepted acceptable canonical oracle solution solutions targets\
          """);

  /** Words that mark a demand on the answer. */
  private static final Set<String> DEMAND_WORDS =
      Texts.words(
          """
          expectation expectations criteria criterion rubric rubrics guideline guidelines should must
          assert asserts assertion assertions forbidden banned prohibited disallowed checklist grading acceptance facts\
          """);

  private static final Pattern PHRASE =
      Pattern.compile(
          "(ref|reference|target|true|best|good|right|approved|human|sme|valid|sample)_(answer|response|output|reply|completion|sql|context|trajectory|label)s?"
              + "|answer_key|key_?points|(required|answer)_(keywords|phrases|terms|points|tools|elements|contains|includes)|(not_)?contains(_all|_any)?");

  /**
   * Names of a verdict or a measurement, such as "is_correct", which say nothing of what is right.
   */
  private static final Pattern MEASURED =
      Pattern.compile(
          "(is|was|has|num|n)_.*|.*_(score|count|rate|by|at|met|passed)|correct|accepted|acceptable|golden");

  private static final Pattern DEMAND =
      Pattern.compile(
          "(?i)\\W*(((the|a|an|our) )?((good|right|correct|ideal)"
              + " )?(answer|response|reply|output|model|agent|assistant|bot|it)"
              + " )?(should|must|shall|ought to|needs to|has to|is expected"
              + " to|expect(s|ed)?\\b:?)(n't)? (?!i |we"
              + " )|\\W*(mentions|refuses|declines|cites|states that|says that|explains that|does"
              + " not (mention|say|reveal|invent)) |(the )?((right|correct) answer is|answer:)"
              + " |(not-)?(i?contains|equals|regex|llm-rubric)(-a(ll|ny))?:");

  /** Columns whose text is about something else, however it is worded. */
  private static final Pattern OTHER_TEXT =
      Pattern.compile(
          ".*(context|prompt|instruction|document|passage|source|system|actual|recorded|response|output|answer|reply|question|query|commentary).*");

  private Expectations() {}

  public static boolean byName(String column) {
    String name = ColumnNames.normalize(column);
    return !MEASURED.matcher(name).matches()
        && (namesAnswer(column)
            || hasWord(name, DEMAND_WORDS)
            || name.matches(
                "(do_?not|don_?t|never|avoid)_(say|mention|include|use|reveal|call)\\w*")
            || ColumnNames.isPlainlyReference(name));
  }

  /** Whether the name suggests a right answer, as opposed to a demand on it. */
  static boolean namesAnswer(String column) {
    String name = ColumnNames.normalize(column);
    return hasWord(name, ANSWER_WORDS) || PHRASE.matcher(name).matches();
  }

  /** Whether the name leaves so little doubt that the key is taken out of a row's own inputs. */
  static boolean certainly(String key) {
    String name = ColumnNames.normalize(key);
    return (ColumnNames.isPlainlyReference(name) && !name.equals("gold"))
        || name.equals("expected_facts")
        || name.equals("expected_tools")
        || name.equals(Example.EXPECTED_BEHAVIOR)
        || name.equals(Example.EVALUATION_CRITERIA);
  }

  static boolean byContent(String column, JsonNode value) {
    JsonNode first = value.isArray() ? value.path(0) : value;
    return !OTHER_TEXT.matcher(ColumnNames.normalize(column)).matches()
        && (DEMAND.matcher(first.asText()).lookingAt()
            || (value.isArray() && first.has("type") && first.has("value")));
  }

  private static boolean hasWord(String name, Set<String> words) {
    return Stream.of(name.split("[_\\d]+")).anyMatch(words::contains);
  }
}
