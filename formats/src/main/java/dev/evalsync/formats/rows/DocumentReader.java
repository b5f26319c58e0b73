package dev.evalsync.formats.rows;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Problem;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.Expectations;
import dev.evalsync.formats.promptfoo.PromptfooConfig;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the rows of a JSON or YAML document: a list, one row, or rows under a key. */
public record DocumentReader(Cursor cursor, Fields fields, RowSink sink) {
  private static final Set<String> ROW_LISTS =
      Texts.words(
          """
          examples rows tests test_cases testcases cases data items goldens samples entities
          records events questions evals dataset eval_cases
          """);
  private static final Set<String> ONLY_IN_ROWS = Set.of("input", "inputs", "vars");

  /** Moves through a document value by value, so that a large one is never held in memory. */
  public interface Cursor {
    boolean atList();

    boolean atMap();

    /** Reads the value whole. */
    RawRow read() throws IOException;

    /** Steps into the list or map. The result gives its location and has no content. */
    RawRow enter() throws IOException;

    /** Moves to the list's next item, or out of the list. */
    boolean nextItem() throws IOException;

    /** Moves to the map's next value and returns its key, or moves out of the map. */
    @Nullable String nextKey() throws IOException;
  }

  /** Reads the document at the cursor. */
  public void read() throws IOException {
    if (cursor.atMap()) {
      new TopLevelMap().read();
    } else if (cursor.atList()) {
      cursor.enter();
      while (cursor.nextItem()) {
        emit(cursor.read());
      }
    } else {
      RawRow value = cursor.read();
      if (!value.value().isNull()) {
        sink.row(value);
      }
    }
  }

  private void emit(RawRow row) {
    if (PageRows.isEntity(row.value())) {
      ObjectNode page = PageRows.ofEntity(row.value(), fields);
      sink.row(new RawRow(page, row.at(), row.offset(), RawRow.Kind.COMPILED));
    } else {
      sink.row(row);
    }
  }

  private boolean isRow(JsonNode value) {
    return PageRows.isEntity(value) || RowMapper.hasInput(value, fields);
  }

  /**
   * A map at the top of a document. Whether it is a row or holds rows may be clear only at its end.
   */
  private final class TopLevelMap {
    private final ObjectNode rest = Json.object();
    private final Map<String, List<RawRow>> lists = new LinkedHashMap<>();
    private final Map<String, RawRow> others = new LinkedHashMap<>();
    private final List<String> streamed = new ArrayList<>();
    private final List<RawRow> waiting = new ArrayList<>();
    private final List<Problem> doubts = new ArrayList<>();

    void read() throws IOException {
      RawRow start = cursor.enter();
      for (String key = cursor.nextKey(); key != null; key = cursor.nextKey()) {
        if (rest.has(key) || streamed.contains(key)) {
          sink.problem(cursor.read().at(), "The key \"" + key + "\" stands twice. Keep one.");
        } else if (cursor.atList()) {
          list(key);
        } else {
          RawRow value = cursor.read();
          rest.set(key, value.value());
          others.put(key, value);
          doubts.addAll(value.doubts());
        }
      }
      if (streamed.isEmpty()
          && (MatchspecFiles.isHarness(rest) || MatchspecFiles.isSuiteFile(rest))) {
        readHarness(others.getOrDefault("dataset", start));
        return;
      }
      RawRow tests = others.get(PromptfooConfig.TESTS);
      if (tests != null
          && streamed.isEmpty()
          && PromptfooConfig.testsFile(tests.value()).isPresent()) {
        waiting.add(tests);
        streamed.add(PromptfooConfig.TESTS);
      }
      for (RawRow test : waiting) {
        PromptfooConfig.testsFile(test.value())
            .ifPresentOrElse(
                path -> sink.include(path, test.at(), settings()),
                () -> emit(test.withSettings(settings())));
      }
      if (streamed.contains("examples") || (!isRow(rest) && lists.containsKey("examples"))) {
        sink.header(others.getOrDefault("version", start).at(), rest);
      }
      if (streamed.isEmpty()) {
        decide(start.with(rest).withDoubts(doubts));
      } else if (streamed.size() > 1) {
        unclear(start, streamed);
      } else if (isCertainlyRow()) {
        sink.problem(
            start.at(),
            "This has an input, and also rows under \"%s\". If it is one row, put it in a list."
                .formatted(streamed.get(0)));
      } else {
        String taken = "The rows are those under \"" + streamed.get(0) + "\"; ";
        for (Map.Entry<String, List<RawRow>> list : lists.entrySet()) {
          if (holdsRows(list.getValue())) {
            sink.warn(
                list.getValue().get(0).at(), taken + "\"" + list.getKey() + "\" is left out.");
          }
        }
        reportSettings(start);
      }
    }

    /** Only the examples that a harness holds are read. Its model and graders are configuration. */
    private void readHarness(RawRow dataset) {
      JsonNode examples = rest.path("dataset").path("examples");
      if (!examples.isArray()) {
        sink.warn(
            dataset.at(),
            "This is matchspec's configuration, and holds no rows. To run it, give its path to"
                + " 'evalsync run'.");
      }
      examples.forEach(
          example ->
              sink.row(new RawRow(example, dataset.at(), RawRow.NO_OFFSET, RawRow.Kind.OBJECT)));
    }

    /**
     * What stands beside the rows. The key of the rows stays, since it tells whose file this is.
     */
    private ObjectNode settings() {
      ObjectNode settings = Json.object().setAll(rest);
      streamed.forEach(settings::putNull);
      return settings;
    }

    private void reportSettings(RawRow start) {
      doubts.forEach(
          doubt -> sink.find(Remarks.Finding.DOUBTFUL_READ, doubt.at(), doubt.message()));
      for (String key : ColumnMapping.keysOf(rest)) {
        boolean expectation =
            key.equals(Check.KEY)
                || key.equals("scenarios")
                || (Expectations.byName(key) && !key.equals(PromptfooConfig.TEMPLATES));
        if (expectation && !Json.isBlank(rest.path(key))) {
          sink.find(
              Remarks.Finding.UNUSED_EXPECTATION,
              others.getOrDefault(key, start).at(),
              "\"%s\" stands beside the rows, and no grader reads it. Put it on the rows, or under checks in evalsync.yml."
                  .formatted(key));
        }
      }
    }

    private void list(String key) throws IOException {
      cursor.enter();
      List<RawRow> items = new ArrayList<>();
      boolean streaming = false;
      while (cursor.nextItem()) {
        RawRow item = cursor.read();
        // promptfoo's tests wait for the settings that may follow them.
        if (key.equals(PromptfooConfig.TESTS)
            && !isCertainlyRow()
            && items.isEmpty()
            && (!waiting.isEmpty() || PromptfooConfig.isTest(item.value(), rest))) {
          waiting.add(item);
          streaming = true;
          continue;
        }
        streaming =
            streaming
                || (items.isEmpty() && isRowList(key) && !isCertainlyRow() && isRow(item.value()));
        if (streaming) {
          emit(item);
        } else {
          items.add(item);
          doubts.addAll(item.doubts());
        }
      }
      if (streaming) {
        streamed.add(key);
      } else {
        lists.put(key, items);
        ArrayNode array = rest.putArray(key);
        items.forEach(item -> array.add(item.value()));
      }
    }

    private void decide(RawRow whole) {
      List<String> keys =
          lists.keySet().stream().filter(key -> holdsRows(requireNonNull(lists.get(key)))).toList();
      if (keys.isEmpty()) {
        keys = lists.keySet().stream().filter(DocumentReader::isRowList).toList();
      }
      if (isRow(rest) && !keys.contains("questions")) {
        emit(whole);
      } else if (keys.size() == 1) {
        requireNonNull(lists.get(keys.get(0))).forEach(DocumentReader.this::emit);
      } else if (keys.size() > 1) {
        unclear(whole, keys);
      } else if (!rest.isEmpty()
          && lists.isEmpty()
          && others.values().stream().allMatch(row -> isRow(row.value()))) {
        others.forEach(
            (id, row) ->
                emit(row.with(Json.object().put("id", id).setAll((ObjectNode) row.value()))));
      } else {
        emit(whole);
      }
    }

    private boolean holdsRows(List<RawRow> items) {
      return !items.isEmpty() && isRow(items.get(0).value());
    }

    private boolean isCertainlyRow() {
      return ONLY_IN_ROWS.stream().anyMatch(rest::has);
    }

    private void unclear(RawRow start, List<String> keys) {
      sink.problem(
          start.at(),
          "There are rows under each of %s. Put them in one list, or in a file each."
              .formatted(String.join(", ", keys)));
    }
  }

  private static boolean isRowList(String key) {
    return ROW_LISTS.contains(ColumnNames.normalize(key));
  }
}
