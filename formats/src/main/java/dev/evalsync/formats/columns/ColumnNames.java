package dev.evalsync.formats.columns;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The names that teams and tools give to a row's parts. */
public final class ColumnNames {
  /** For each part, groups of names. An earlier group wins; two of one group are ambiguous. */
  private static final Map<String, List<Set<String>>> USUAL =
      Map.of(
          "id",
              groups(
                  "id",
                  "test_id example_id case_id test_case_id row_id sample_id",
                  "question_id qid",
                  "task_id",
                  "uuid"),
          "input",
              groups(
                  "inputs input",
                  "vars",
                  "question questions prompt query user_input user_message user_query user_prompt"
                      + " user_question test_input messages conversation turns instruction problem"
                      + " utterance q",
                  "text message request task",
                  "scenario"),
          "expected",
              groups(
                  "expected",
                  "expected_output expected_answer expected_response expected_result ideal"
                      + " ideal_answer ideal_response ground_truth ground_truths"
                      + " ground_truth_answer reference_answer reference_output gold gold_answer"
                      + " golden_answer correct_answer",
                  "truth reference_response expected_outcome expected_reply golden_response"
                      + " gold_response true_answer right_answer",
                  "answer answers reference target",
                  "response output completion solution"),
          "notes",
              groups(
                  "notes", "note", "comment comments remark remarks reviewer_notes review_notes"));

  /** The keys of metadata that evalsync reads. Other spellings of them are normalized. */
  private static final Set<String> METADATA =
      Set.of(
          Example.EXPECTED_BEHAVIOR,
          Example.EVALUATION_CRITERIA,
          Example.FAILURE_MODE,
          Example.NOTE_HASH,
          Example.GRADER,
          Example.MIN_SCORE,
          Example.BUG_REFERENCE,
          Example.ORIGINAL_RUN,
          Example.SPLIT,
          "lint_ignore");

  private ColumnNames() {}

  private static List<Set<String>> groups(String... spaced) {
    return Stream.of(spaced).map(Texts::words).toList();
  }

  static List<Set<String>> usual(String part) {
    return requireNonNull(USUAL.get(part));
  }

  /** {@code Expected Output} and {@code expectedOutput} are both {@code expected_output}. */
  public static String normalize(String name) {
    if (isNormal(name)) {
      return name;
    }
    StringBuilder normal = new StringBuilder();
    boolean gap = false;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (!Character.isLetterOrDigit(c)) {
        gap = true;
        continue;
      }
      gap |=
          i > 1
              && Character.isUpperCase(c)
              && Character.isLowerCase(name.charAt(i - 1))
              && Character.isLowerCase(name.charAt(i - 2));
      normal.append(gap && !normal.isEmpty() ? "_" : "").append(Character.toLowerCase(c));
      gap = false;
    }
    return normal.toString();
  }

  /** Most keys need no work, and every row's are looked at. */
  private static boolean isNormal(String name) {
    char last = '_';
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if ((c < 'a' || c > 'z') && (c != '_' || last == '_')) {
        return false;
      }
      last = c;
    }
    return last != '_';
  }

  /** The key of metadata that this column stands for, if evalsync reads that key. */
  public static Optional<String> metadataKey(String name) {
    String normal = normalize(name);
    return switch (normal) {
      case "rubric", "rubrics" -> Optional.of(Example.EVALUATION_CRITERIA);
      case "expected_behaviour" -> Optional.of(Example.EXPECTED_BEHAVIOR);
      default -> Optional.of(normal).filter(METADATA::contains);
    };
  }

  /** Whether a row with this key has an input. promptfoo's tables can call theirs anything. */
  static boolean signalsInput(String name) {
    return is("input", name) || name.matches("(?i)inputs?[_.].+|__expected\\d*");
  }

  /** Whether this name can mean nothing but the right answer, as "answer" and "output" can. */
  public static boolean isPlainlyReference(String name) {
    String normal = normalize(name);
    return usual("expected").subList(0, 3).stream().anyMatch(group -> group.contains(normal));
  }

  /** Whether this is one of the usual names for a part. */
  public static boolean is(String part, String name) {
    String normal = normalize(name);
    return usual(part).stream().anyMatch(group -> group.contains(normal));
  }

  /** Whether evalsync knows this column name. A line with such names is probably a header. */
  public static boolean isKnown(String name, Fields fields) {
    return Fields.PARTS.stream().anyMatch(part -> is(part, name))
        || metadataKey(name).isPresent()
        || name.matches("(?i)tags|checks|(inputs?|outputs?|metadata)[._]\\w+|__\\w+")
        || fields.columns().values().stream().anyMatch(name::equalsIgnoreCase);
  }
}
