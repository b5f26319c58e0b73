package dev.evalsync.formats.logs;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Masker;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.json.JsonFormat;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes rows of production logs. Only what is mapped or asked for is taken, and what the system
 * replied never becomes the reference by itself.
 *
 * @param fields paths to a row's parts; the usual names serve for the others
 * @param keep further paths, whose values go to metadata
 * @param labelledOnly whether to leave out entries with no label, reference or note
 */
public record LogImport(Fields fields, List<String> keep, boolean labelledOnly, boolean mask) {
  private static final Map<String, Set<String>> USUAL =
      Map.of(
          "id", Texts.words("id request_id trace_id run_id"),
          "input",
              Texts.words(
                  "inputs input prompt question query user_input user_message messages"
                      + " request.messages request.prompt request.input"),
          "expected",
              Texts.words(
                  "expected expected_output human_label label correction corrected_output"
                      + " feedback.correction feedback.label"),
          "notes", Texts.words("notes note comment feedback.comment outputs.notes"));

  /** Labels that only rate an answer. They are no reference, as a judge would demand that word. */
  private static final Pattern RATING =
      Pattern.compile(
          "(?i)true|false|good|bad|pass|fail|(in)?correct|wrong|(thumbs[ _-]?)?(up|down)");

  /**
   * The rows, and what became of the other entries.
   *
   * @param broken lines that could not be read
   */
  public record Result(
      List<Example> rows,
      int entries,
      int withoutInput,
      int unlabelled,
      int duplicates,
      Map<Masker.Kind, Integer> masked,
      List<Problem> broken,
      Remarks remarks) {}

  /** Reads a log. Entries whose inputs are those of a row in {@code existing} are duplicates. */
  public Result read(DatasetFile log, List<Example> existing) {
    Entries entries = new Entries(existing);
    FileFormats.of(log.path()).orElse(JsonFormat.LINES).readReportingErrors(log, fields, entries);
    return entries.finish(log.name());
  }

  private record Entry(Example row, Location at) {}

  private final class Entries implements RowSink {

    private final Set<String> knownInputs = new HashSet<>();
    private final Set<String> ids = new HashSet<>();
    private final Map<String, Entry> byInputs = new LinkedHashMap<>();
    private final Map<String, String> taken = new LinkedHashMap<>();
    private final Set<String> pathsFound = new HashSet<>();
    private final Set<String> keys = new LinkedHashSet<>();
    private final List<Problem> broken = new ArrayList<>();
    private final List<Problem> warnings = new ArrayList<>();
    private int entries;
    private int withoutInput;
    private int unlabelled;

    Entries(List<Example> existing) {
      for (Example row : existing) {
        knownInputs.add(inputsHash(row));
        ids.add(row.id());
      }
    }

    private String inputsHash(Example row) {
      return Hashes.of(mask ? new Masker().mask(row.inputs()) : row.inputs());
    }

    @Override
    public void row(RawRow written) {
      warnings.addAll(written.doubts());
      JsonNode entry = written.value();
      if (entries++ < 100) {
        keys.addAll(JsonPaths.leafPaths(entry));
      }
      Example row = example(entry);
      if (Json.isBlank(row.inputs())) {
        withoutInput++;
      } else if (labelledOnly && !isLabelled(row)) {
        unlabelled++;
      } else {
        String inputsHash = inputsHash(row);
        if (!knownInputs.contains(inputsHash)) {
          byInputs.merge(
              inputsHash,
              new Entry(row, written.at()),
              (first, later) -> isLabelled(later.row) && !isLabelled(first.row) ? later : first);
        }
      }
    }

    private static boolean isLabelled(Example row) {
      return !row.outputs().isEmpty() || row.metadata().has("label");
    }

    private Example example(JsonNode written) {
      // Each key is also offered in its normalized spelling, so that requestId matches request_id.
      ObjectNode entry = Json.object();
      written.forEachEntry((key, value) -> entry.set(ColumnNames.normalize(key), value));
      written.forEachEntry(entry::set);
      String id = Json.text(part(entry, "id")).strip();
      JsonNode input = part(entry, "input");
      ObjectNode outputs = Json.object();
      ObjectNode metadata = Json.object();
      JsonNode expected = part(entry, "expected");
      if (!expected.isMissingNode()) {
        boolean rating =
            !fields.columns().containsKey("expected")
                && RATING.matcher(expected.asText()).matches();
        (rating ? metadata : outputs).set(rating ? "label" : Example.EXPECTED, expected);
      }
      JsonNode note = part(entry, "notes");
      if (!note.isMissingNode()) {
        outputs.set(Example.NOTES, note);
      }
      for (String path : Stream.concat(Stream.of("timestamp"), keep.stream()).toList()) {
        JsonNode value = JsonPaths.find(entry, path);
        if (!value.isMissingNode()) {
          pathsFound.add(path);
          metadata.set(path, value);
        }
      }
      ObjectNode inputs =
          input instanceof ObjectNode object ? object : Json.object().set("input", input);
      return new Example(id, inputs, outputs, metadata, List.of());
    }

    private JsonNode part(JsonNode entry, String part) {
      String named = fields.columns().get(part);
      for (String path : named == null ? requireNonNull(USUAL.get(part)) : Set.of(named)) {
        JsonNode value = JsonPaths.find(entry, path);
        if (!value.isMissingNode()) {
          pathsFound.add(path);
        }
        if (!Json.isBlank(value)) {
          taken.putIfAbsent(part, path);
          return value;
        }
      }
      return MissingNode.getInstance();
    }

    @Override
    public void problem(Location at, String message) {
      broken.add(new Problem(at, message));
    }

    @Override
    public void warn(Location at, String message) {
      warnings.add(new Problem(at, message));
    }

    Result finish(String file) {
      if (entries == 0 && !broken.isEmpty()) {
        throw new InvalidDatasetException(broken);
      }
      Location whole = new Location(file, 0);
      String listed = " The entries have: " + Texts.shorten(String.join(", ", keys), 1000) + ".";
      for (String path :
          Stream.concat(fields.columns().values().stream(), keep.stream()).toList()) {
        if (entries > 0 && !path.isEmpty() && !pathsFound.contains(path)) {
          throw new InvalidDatasetException(whole, "No entry has \"" + path + "\"." + listed);
        }
      }
      if (entries > 0 && withoutInput == entries) {
        String advice = listed + " Name its path with --field input=PATH.";
        throw new InvalidDatasetException(whole, "No entry has an input by a usual name." + advice);
      }
      Map<Masker.Kind, Integer> masked = new Masker().counts();
      List<Example> rows = new ArrayList<>();
      byInputs.forEach(
          (inputsHash, entry) -> {
            try {
              Masker masker = new Masker();
              Example row = finished(entry.row, inputsHash, masker);
              masker.counts().forEach((kind, count) -> masked.merge(kind, count, Integer::sum));
              RowLimits.check(row);
              rows.add(row);
            } catch (InvalidInputException e) {
              problem(entry.at, Texts.rootMessage(e));
            }
          });
      int duplicates = entries - withoutInput - unlabelled - byInputs.size();
      Remarks remarks =
          new Remarks(
              warnings, taken.isEmpty() ? List.of() : List.of(new Remarks.Taken(file, taken)));
      return new Result(
          rows, entries, withoutInput, unlabelled, duplicates, masked, broken, remarks);
    }

    private Example finished(Example row, String inputsHash, Masker masker) {
      boolean usable =
          !row.id().isEmpty() && (!mask || new Masker().mask(row.id()).equals(row.id()));
      String base = usable ? row.id() : inputsHash.substring(0, 12);
      String id = base;
      for (int nth = 2; !ids.add(id); nth++) {
        id = base + "-" + nth;
      }
      ArrayNode parts = Json.array().add(row.inputs()).add(row.outputs()).add(row.metadata());
      JsonNode safe = mask ? masker.mask(parts) : parts;
      Example masked =
          new Example(
              id,
              (ObjectNode) safe.get(0),
              (ObjectNode) safe.get(1),
              (ObjectNode) safe.get(2),
              List.of());
      return usable ? masked.withMetadata(Example.ORIGINAL_RUN, row.id()) : masked;
    }
  }
}
