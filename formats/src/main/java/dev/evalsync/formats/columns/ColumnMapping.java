package dev.evalsync.formats.columns;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Says which part of the canonical row each key of a raw row holds. It is worked out once for each
 * set of keys.
 *
 * <p>Keys are claimed in order of certainty: the columns that the user named, the canonical names,
 * each {@link ToolShape}'s own columns, and then the usual {@link ColumnNames}.
 */
public final class ColumnMapping {
  private static final Pattern DOTTED = Pattern.compile("(inputs|outputs|metadata)\\.(.+)");
  private static final Pattern PREFIXED = Pattern.compile("(?i)(input|output|metadata)s?[_.](.+)");
  private static final List<String> CANONICAL =
      List.of("id", "inputs", "outputs", "metadata", "tags");

  /** What a column holds: a whole part, or with {@code IN_} one key within a part. */
  public enum Role {
    ID,
    INPUT,
    EXPECTED,
    NOTES,
    TAGS,
    OUTPUTS,
    METADATA,
    ASSERTION,
    CRITERIA,
    IN_INPUTS,
    IN_OUTPUTS,
    IN_METADATA,
    OTHER
  }

  /** {@code key} is the raw row's, and {@code name} is the key in the canonical row. */
  public record Column(String key, Role role, String name) {}

  private final List<String> keys;
  private final Fields fields;
  private final Map<String, String> normalized = new HashMap<>();
  private final Map<String, Column> claimed = new HashMap<>();
  private final Map<String, String> taken = new HashMap<>();
  private final Map<String, String> passedOver = new HashMap<>();
  private final Set<String> namedPartsFound = new HashSet<>();
  private final Set<String> notReference = new HashSet<>();
  private final List<Column> all;
  private boolean usualNames = true;
  private boolean looksForInput;
  private String metadataPrefix;

  /**
   * Maps the keys, or throws {@link UnclearPartException}.
   *
   * @param labelled whether a person judged the row's {@code answer}, which is then no reference
   */
  public ColumnMapping(List<String> keys, Fields fields, boolean labelled, List<ToolShape> shapes) {
    this.keys = keys;
    this.fields = fields;
    this.metadataPrefix = keys.stream().anyMatch(DOTTED.asMatchPredicate()) ? "metadata." : "";
    keys.forEach(key -> normalized.put(key, ColumnNames.normalize(key)));
    if (labelled) {
      expectRecordedReply();
      excludeFromReference("answer");
    }

    Fields.NAMES.forEach(part -> fields.named(part).forEach(name -> claimNamed(part, name)));
    unclaimed().forEach(this::claimCanonical);
    looksForInput = !has(Role.IN_INPUTS);
    shapes.forEach(shape -> shape.claimColumns(this));
    choose("id", Set.of());
    if (looksForInput) {
      chooseInput();
    }
    shapes.forEach(shape -> shape.claimAfterInput(this));
    choose("expected", notReference);
    choose("notes", Set.of());
    for (String key : unclaimed()) {
      ColumnNames.metadataKey(key).ifPresent(name -> claim(key, Role.IN_METADATA, name));
    }
    shapes.forEach(shape -> shape.claimLeftovers(this));
    unclaimed().forEach(key -> claim(key, Role.OTHER, key));

    requireInput();
    this.all = keys.stream().map(key -> requireNonNull(claimed.get(key))).toList();
  }

  public static List<String> keysOf(JsonNode row) {
    List<String> keys = new ArrayList<>(row.size());
    row.fieldNames().forEachRemaining(keys::add);
    return keys;
  }

  /** Whether one of the keys holds an input, by the user's name for it or by a usual one. */
  public static boolean hasInput(List<String> keys, Fields fields) {
    return find(keys, fields.columns().getOrDefault("input", "")).isPresent()
        || keys.stream().anyMatch(ColumnNames::signalsInput);
  }

  public List<String> keys() {
    return keys;
  }

  public List<String> unclaimed() {
    return keys.stream().filter(key -> !claimed.containsKey(key)).toList();
  }

  public void claim(String key, Role role, String name) {
    claimed.put(key, new Column(key, role, name));
  }

  /** The key of the column that has this role. */
  public Optional<String> keyOf(Role role) {
    return all.stream().filter(column -> column.role == role).map(Column::key).findFirst();
  }

  public boolean has(Role role) {
    return claimed.values().stream().anyMatch(column -> column.role == role);
  }

  /** Whether some key has this name once it is {@linkplain ColumnNames#normalize normalized}. */
  public boolean hasColumn(String name) {
    return normalized.containsValue(name);
  }

  public boolean isTakenFrom(String part, String key) {
    return key.equals(taken.get(part));
  }

  public boolean isNamedByUser(String part) {
    return fields.columns().containsKey(part);
  }

  /** Whether the input is looked for by its usual names, as no column is a key within it. */
  public boolean looksForInput() {
    return looksForInput;
  }

  /** For a tool whose users name their columns freely, so that "question" means nothing. */
  public void ignoreUsualNames() {
    usualNames = false;
    looksForInput = false;
  }

  /** Says that the rows hold what a model replied, which must not become the reference. */
  public void expectRecordedReply() {
    notReference.addAll(List.of("response", "output", "completion"));
    if (hasColumn("reference")) {
      excludeFromReference("answer");
    }
  }

  public void excludeFromReference(String name) {
    notReference.add(name);
  }

  public void prefixNewMetadata(String prefix) {
    metadataPrefix = prefix;
  }

  /** What a table with these columns puts before the title of a new column of metadata. */
  public String metadataPrefix() {
    return metadataPrefix;
  }

  /** Every column, in the order of the keys. */
  public List<Column> all() {
    return all;
  }

  /** The key that each part comes from, in the order of {@link Fields#PARTS}. */
  public Map<String, String> taken() {
    Map<String, String> ordered = new LinkedHashMap<>();
    Fields.PARTS.stream()
        .filter(taken::containsKey)
        .forEach(part -> ordered.put(part, taken.get(part)));
    return ordered;
  }

  /** Keys that could hold a part, each with the key that was preferred to it. */
  public Map<String, String> passedOver() {
    return passedOver;
  }

  /** The parts, and the further columns, that the user named and that are among the keys. */
  public Set<String> namedPartsFound() {
    return namedPartsFound;
  }

  public boolean isCanonical() {
    return keys.equals(CANONICAL);
  }

  private static Optional<String> find(List<String> keys, String name) {
    String normal = ColumnNames.normalize(name);
    return keys.contains(name)
        ? Optional.of(name)
        : keys.stream()
            .filter(key -> !normal.isEmpty() && ColumnNames.normalize(key).equals(normal))
            .findFirst();
  }

  private void claimNamed(String part, String name) {
    Optional<String> key = find(keys, name);
    if (key.isPresent()) {
      if (claimed.containsKey(key.get())) {
        throw unclear("\"" + key.get() + "\" is named for two parts", part);
      }
      switch (part) {
        case Fields.CRITERIA -> claim(key.get(), Role.CRITERIA, key.get());
        case Fields.METADATA ->
            claim(key.get(), Role.IN_METADATA, name.replaceFirst("^metadata\\.", ""));
        default -> take(part, key.get());
      }
      namedPartsFound.add(Fields.PARTS.contains(part) ? part : name);
    }
  }

  private void claimCanonical(String key) {
    Matcher dotted = DOTTED.matcher(key);
    if (dotted.matches()) {
      claim(key, roleWithin(dotted.group(1)), dotted.group(2));
      return;
    }
    switch (requireNonNull(normalized.get(key))) {
      case "outputs" -> claim(key, Role.OUTPUTS, key);
      case "metadata" -> claim(key, Role.METADATA, key);
      case "tags" -> claim(key, Role.TAGS, key);
      default -> {}
    }
  }

  /** With no column for the whole input, names such as {@code input_question} give its keys. */
  private void chooseInput() {
    choose("input", Set.of());
    boolean prefixed = !taken.containsKey("input");
    for (String key : unclaimed()) {
      Matcher match = PREFIXED.matcher(key);
      if ("output_notes".equals(normalized.get(key)) && !taken.containsKey("notes")) {
        take("notes", key);
      } else if (prefixed && match.matches()) {
        Role role = roleWithin(match.group(1));
        claim(key, role, match.group(2));
        if (role == Role.IN_INPUTS) {
          taken.merge("input", key, (some, more) -> some + "\" and \"" + more);
        }
      }
    }
  }

  private static Role roleWithin(String part) {
    return switch (Character.toLowerCase(part.charAt(0))) {
      case 'i' -> Role.IN_INPUTS;
      case 'o' -> Role.IN_OUTPUTS;
      default -> Role.IN_METADATA;
    };
  }

  /** Finds a part by its usual names. */
  private void choose(String part, Set<String> excluded) {
    String named = fields.columns().get(part);
    if (taken.containsKey(part) || "".equals(named)) {
      return;
    }
    List<Set<String>> groups = ColumnNames.usual(part);
    // Only the canonical name counts when the user named a column, or the row has its own outputs.
    boolean placed =
        (part.equals("expected") || part.equals("notes"))
            && (!usualNames || has(Role.OUTPUTS) || has(Role.IN_OUTPUTS));
    for (Set<String> group : named != null || placed ? groups.subList(0, 1) : groups) {
      List<String> found =
          unclaimed().stream()
              .filter(key -> group.contains(normalized.get(key)))
              .filter(key -> !excluded.contains(normalized.get(key)))
              .toList();
      String winner = taken.get(part);
      if (winner != null) {
        found.forEach(key -> passedOver.put(key, winner));
      } else if (found.size() > 1) {
        throw unclear(
            "Each of \"" + String.join("\" and \"", found) + "\" could hold the " + part, part);
      } else if (found.size() == 1) {
        take(part, found.get(0));
      }
    }
  }

  private void take(String part, String key) {
    taken.put(part, key);
    claim(key, Role.valueOf(part.toUpperCase(Locale.ROOT)), part);
  }

  private void requireInput() {
    if (!has(Role.INPUT) && !has(Role.IN_INPUTS)) {
      String named = fields.columns().getOrDefault("input", "");
      throw unclear(
          named.isEmpty()
              ? "No column is known to hold the input"
              : "There is no column \"" + named + "\" to hold the input",
          "input");
    }
  }

  private UnclearPartException unclear(String why, String part) {
    String listed = keys.isEmpty() ? "none" : Texts.shorten(String.join(", ", keys), 1000);
    return new UnclearPartException(why + ". The columns are: " + listed + ".", part);
  }
}
