package dev.evalsync.schemas.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One row of a dataset, in canonical form. Its trees are shared between copies: do not change them,
 * use the {@code with} methods.
 */
@PublicApi
public record Example(
    String id, ObjectNode inputs, ObjectNode outputs, ObjectNode metadata, List<String> tags) {
  /** The most that one row may take as JSON. The topics' size limit follows from it. */
  public static final int MAX_BYTES = 8 << 20;

  public static final String NOTES = "notes";
  public static final String EXPECTED = "expected";
  public static final String EXPECTED_BEHAVIOR = "expected_behavior";
  public static final String EVALUATION_CRITERIA = "evaluation_criteria";
  public static final String FAILURE_MODE = "failure_mode";
  public static final String NOTE_HASH = "note_hash";
  public static final String GRADER = "grader";
  public static final String MIN_SCORE = "min_score";
  public static final String BUG_REFERENCE = "bug_reference";
  public static final String ORIGINAL_RUN = "original_run";
  public static final String SPLIT = "dataset_split";

  /** The key of metadata for the passages that the judge sees when an answer brings none. */
  public static final String CONTEXT = "context";

  /**
   * The key of metadata that lists the files which belong to the input and could not be put in it.
   */
  public static final String UNSENT_FILES = "unsent_files";

  /** The name of the grader that reads criteria. */
  public static final String JUDGE = "llm_judge";

  public Example {
    tags = List.copyOf(tags);
  }

  /** A row with a text as its input, to build on with the {@code with} methods. */
  public static Example of(String id, String input) {
    return new Example(
        id, Json.object().put("input", input), Json.object(), Json.object(), List.of());
  }

  /** What a teammate wrote in {@code outputs.notes}. */
  public Optional<String> note() {
    JsonNode note = outputs.path(NOTES);
    Optional<String> plain = Notes.text(note);
    if (!note.isContainerNode() || plain.isEmpty()) {
      return plain;
    }
    // Release 1.0 copied a map as JSON. A row that it synced or pinned keeps that form.
    boolean syncedAsJson =
        metadataText(EXPECTED_BEHAVIOR).filter(copy -> Notes.same(copy, plain.get())).isPresent()
            || metadataText(NOTE_HASH).map(String::strip).equals(plain.map(Notes::hash));
    return syncedAsJson ? plain : Optional.of(Notes.lines(note));
  }

  /** The outputs other than the note. */
  public ObjectNode reference() {
    ObjectNode reference = Json.object().setAll(outputs);
    reference.remove(NOTES);
    return reference;
  }

  public boolean hasReference() {
    return !Json.isBlank(reference());
  }

  public Criteria criteria() {
    return new Criteria(
        metadataText(EXPECTED_BEHAVIOR),
        metadataText(EVALUATION_CRITERIA),
        metadataText(FAILURE_MODE).map(String::strip));
  }

  /**
   * The hash of {@code expected_behavior}, if it differs from the note and no stamp says why. Only
   * for such a row do earlier notes matter.
   */
  public Optional<String> unexplainedCopy() {
    Optional<String> note = note();
    Optional<String> copy = metadataText(EXPECTED_BEHAVIOR);
    if (note.isEmpty() || copy.isEmpty() || Notes.same(note.get(), copy.get())) {
      return Optional.empty();
    }
    String stamp = metadataText(NOTE_HASH).orElse("").strip();
    return copy.map(Notes::hash)
        .filter(hash -> !stamp.equals(hash) && !stamp.equals(Notes.hash(note.get())));
  }

  /** Whether a failure mode is all the judge has to go by. */
  public boolean weakCriteria() {
    Criteria criteria = criteria();
    return usesJudge() && !hasReference() && !criteria.hasProse() && !criteria.isEmpty();
  }

  /** The name of the grader that scores this row. */
  public String grader() {
    return metadataText(GRADER).map(String::strip).orElse(JUDGE);
  }

  public boolean usesJudge() {
    return grader().equals(JUDGE);
  }

  /** Why this row, as it stands, lacks what its grader needs. */
  public Optional<SkipCause> wouldSkip() {
    if (hasReference()) {
      return Optional.empty();
    }
    if (!usesJudge()) {
      return Optional.of(SkipCause.NO_REFERENCE);
    }
    return criteria().isEmpty() ? Optional.of(SkipCause.NO_CRITERIA) : Optional.empty();
  }

  /** Why the row can't be put to a target as its writer meant it. */
  public Optional<SkipCause> unaskable() {
    if (metadataText(UNSENT_FILES).isPresent()) {
      return Optional.of(SkipCause.ATTACHMENT);
    }
    return Json.isBlank(inputs) ? Optional.of(SkipCause.NO_INPUT) : Optional.empty();
  }

  /** The splits that the row belongs to; LangSmith writes them as a list. */
  public List<String> splits() {
    return metadataText(SPLIT).or(() -> metadataText("split")).stream()
        .flatMap(String::lines)
        .toList();
  }

  /** A metadata value as text, unless it is absent or blank. */
  public Optional<String> metadataText(String key) {
    return Notes.text(metadata.path(key));
  }

  public Example withExpected(String expected) {
    return withOutput(EXPECTED, expected);
  }

  public Example withNote(String note) {
    return withOutput(NOTES, note);
  }

  public Example withTags(String... names) {
    return new Example(id, inputs, outputs, metadata, List.of(names));
  }

  private Example withOutput(String key, String value) {
    ObjectNode changed = Json.object().setAll(outputs);
    return new Example(id, inputs, changed.put(key, value), metadata, tags);
  }

  public Example withMetadata(String key, String value) {
    ObjectNode changed = Json.object().setAll(metadata);
    return new Example(id, inputs, outputs, changed.put(key, value), tags);
  }

  /** The row with its dataset's grader, unless it names one of its own. */
  public Example withDefaultGrader(String name) {
    return name.equals(JUDGE) || metadataText(GRADER).isPresent()
        ? this
        : withMetadata(GRADER, name);
  }

  /** The row as it leaves for the target and the graders, which must never see the note. */
  public Example withoutNote() {
    return new Example(id, inputs, reference(), metadata, tags);
  }

  /**
   * Names all that can change the row's result. Two runs share a row unchanged when these are
   * equal; a new tag or link is no change.
   */
  public String fingerprint() {
    ArrayNode judged = Json.array().add(inputs).add(reference()).add(grader());
    for (String key : List.of(EXPECTED_BEHAVIOR, EVALUATION_CRITERIA, FAILURE_MODE, MIN_SCORE)) {
      judged.add(metadataText(key).orElse(""));
    }
    // These are added only where present, so that other rows keep the fingerprint of release 1.0.
    Check.on(this).forEach(check -> judged.add(check.json()));
    Stream.of(CONTEXT, UNSENT_FILES)
        .forEach(key -> metadataText(key).ifPresent(text -> judged.addObject().put(key, text)));
    return Hashes.of(judged);
  }

  /** The canonical row. */
  public ObjectNode toJson() {
    ObjectNode row = Json.object().put("id", id);
    row.set("inputs", inputs);
    row.set("outputs", outputs);
    row.set("metadata", metadata);
    tags.forEach(row.putArray("tags")::add);
    return row;
  }
}
