package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Hashes;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads files as one dataset. Every way in (file, git, API) comes through here, so they agree.
 *
 * <pre>{@code
 * Dataset dataset = new DatasetReader(Fields.NONE).read(DatasetFile.under(Path.of("evals")));
 * }</pre>
 */
public final class DatasetReader {
  private final RowShape shape;

  public DatasetReader(Fields fields) {
    this.shape = new RowShape(fields);
  }

  /** Reads all the files, or throws {@link InvalidDatasetException}; never a part of them. */
  public Dataset read(List<DatasetFile> files) {
    Reading reading = new Reading();
    for (DatasetFile file : files) {
      Location whole = new Location(file.name(), 0);
      Format.of(file.path())
          .ifPresentOrElse(
              format -> reading.read(file, format),
              () -> reading.problem(whole, "This is not a dataset file. Use .jsonl or .yaml."));
    }
    return reading.finish();
  }

  /** Reads the body of a request: one row, an array of rows, or JSON Lines. */
  public Dataset readRequest(byte[] body) {
    Reading reading = new Reading();
    reading.read(DatasetFile.of("body", body), new JsonRows());
    return reading.finish();
  }

  private final class Reading implements Format.Sink {
    private final List<Dataset.Row> rows = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();
    private final List<Problem> warnings = new ArrayList<>();
    private final Map<String, Location> ids = new HashMap<>();
    private final Map<String, Integer> equalInputs = new HashMap<>();

    void read(DatasetFile file, Format format) {
      try (BufferedReader text =
          new BufferedReader(new InputStreamReader(file.content().open(), UTF_8.newDecoder()))) {
        text.mark(1);
        if (text.read() != '\uFEFF') {
          text.reset();
        }
        format.read(file.name(), text, this);
      } catch (InvalidDatasetException e) {
        problems.addAll(e.problems());
      } catch (CharacterCodingException e) {
        problem(new Location(file.name(), 0), "The file is not UTF-8. Save it as UTF-8.");
      } catch (IOException e) {
        problem(new Location(file.name(), 0), "The file can't be read: " + Texts.rootMessage(e));
      }
    }

    @Override
    public void row(JsonNode written, Location at) {
      try {
        Example row = named(shape.canonical(written), at);
        if (Json.write(row.toJson()).getBytes(UTF_8).length > Example.MAX_BYTES) {
          problem(
              at,
              "Row "
                  + row.id()
                  + " is larger than the limit of "
                  + (Example.MAX_BYTES >> 20)
                  + " MB. Shorten it.");
        }
        Location first = ids.putIfAbsent(row.id(), at);
        if (first != null) {
          problem(
              at,
              "The id \""
                  + row.id()
                  + "\" is already used at "
                  + first
                  + ". Give one of the rows another.");
        }
        rows.add(new Dataset.Row(row, at));
      } catch (InvalidInputException e) {
        problem(at, Texts.rootMessage(e));
      }
    }

    private Example named(Example row, Location at) {
      if (!row.id().isBlank()) {
        return row;
      }
      String hash = Hashes.of(row.inputs()).substring(0, 12);
      int nth = equalInputs.merge(hash, 1, Integer::sum);
      String id = nth == 1 ? hash : hash + "-" + nth;
      if (nth > 1) {
        warnings.add(
            new Problem(
                at,
                "This row has no id, and the same inputs as "
                    + ids.get(hash)
                    + ". It is called "
                    + id
                    + "."));
      }
      return new Example(id, row.inputs(), row.outputs(), row.metadata(), row.tags());
    }

    @Override
    public void problem(Location at, String message) {
      problems.add(new Problem(at, message));
    }

    Dataset finish() {
      if (!problems.isEmpty()) {
        throw new InvalidDatasetException(problems);
      }
      return new Dataset(rows, warnings);
    }
  }
}
