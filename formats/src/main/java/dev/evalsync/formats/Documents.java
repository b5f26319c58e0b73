package dev.evalsync.formats;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the rows of a JSON or YAML document: a list, one row, or rows under a key. */
final class Documents {
  private static final Set<String> ROW_LISTS =
      Set.of(
          "examples",
          "rows",
          "tests",
          "test_cases",
          "testcases",
          "cases",
          "data",
          "items",
          "goldens",
          "samples",
          "entities",
          "records",
          "events",
          "questions",
          "evals",
          "dataset");
  private static final Set<String> ONLY_IN_ROWS = Set.of("input", "inputs", "vars");

  /** Stands at a value, and moves through a document without holding it. */
  interface Cursor {
    boolean atList();

    boolean atMap();

    /** Reads the value whole. */
    Written read() throws IOException;

    /** Steps into the list or map; the result has its place, and no content. */
    Written enter() throws IOException;

    /** Moves to the list's next item, or out of the list. */
    boolean nextItem() throws IOException;

    /** Moves to the map's next value and returns its key, or moves out of the map. */
    @Nullable String nextKey() throws IOException;
  }

  private final Cursor cursor;
  private final Fields fields;
  private final Format.Sink sink;

  Documents(Cursor cursor, Fields fields, Format.Sink sink) {
    this.cursor = cursor;
    this.fields = fields;
    this.sink = sink;
  }

  /** Reads the document at the cursor. */
  void read() throws IOException {
    if (cursor.atMap()) {
      new Root().read();
    } else if (cursor.atList()) {
      cursor.enter();
      while (cursor.nextItem()) {
        emit(cursor.read());
      }
    } else {
      Written value = cursor.read();
      if (!value.value().isNull()) {
        sink.row(value);
      }
    }
  }

  private void emit(Written row) {
    sink.row(
        Pages.isEntity(row.value())
            ? new Written(
                Pages.ofEntity(row.value(), fields), row.at(), row.offset(), Written.Kind.COMPILED)
            : row);
  }

  private boolean isRow(JsonNode value) {
    return Pages.isEntity(value) || Columns.hasInput(value, fields);
  }

  /** A map at the top. Only its end may show whether it is a row or holds rows. */
  private final class Root {
    private final ObjectNode rest = Json.object();
    private final Map<String, List<Written>> lists = new LinkedHashMap<>();
    private final Map<String, Written> others = new LinkedHashMap<>();
    private final List<String> streamed = new ArrayList<>();

    void read() throws IOException {
      Written start = cursor.enter();
      for (String key = cursor.nextKey(); key != null; key = cursor.nextKey()) {
        if (rest.has(key) || streamed.contains(key)) {
          sink.problem(cursor.read().at(), "The key \"" + key + "\" stands twice. Keep one.");
        } else if (cursor.atList()) {
          list(key);
        } else {
          Written value = cursor.read();
          rest.set(key, value.value());
          others.put(key, value);
        }
      }
      if (streamed.isEmpty()) {
        decide(start.with(rest));
      } else if (streamed.size() > 1) {
        unclear(start, streamed);
      } else if (isCertainlyRow()) {
        sink.problem(
            start.at(),
            "This has an input, and also rows under \""
                + streamed.get(0)
                + "\". If it is one row, put it in a list.");
      } else {
        lists.forEach(
            (key, items) -> {
              if (holdsRows(items)) {
                sink.warn(
                    items.get(0).at(),
                    "The rows are those under \""
                        + streamed.get(0)
                        + "\"; \""
                        + key
                        + "\" is left out.");
              }
            });
      }
      Written defaults = others.get("defaultTest");
      if (defaults != null) {
        sink.warn(
            defaults.at(),
            "The vars and assertions of defaultTest are not carried over. Put them on the tests.");
      }
    }

    private void list(String key) throws IOException {
      cursor.enter();
      List<Written> items = new ArrayList<>();
      boolean streaming = false;
      while (cursor.nextItem()) {
        Written item = cursor.read();
        streaming =
            streaming
                || (items.isEmpty() && isRowList(key) && !isCertainlyRow() && isRow(item.value()));
        if (streaming) {
          emit(item);
        } else {
          items.add(item);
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

    private void decide(Written whole) {
      List<String> keys =
          lists.entrySet().stream()
              .filter(list -> holdsRows(list.getValue()))
              .map(Map.Entry::getKey)
              .toList();
      if (keys.isEmpty()) {
        keys = lists.keySet().stream().filter(Documents::isRowList).toList();
      }
      if (isRow(rest) && !keys.contains("questions")) {
        emit(whole);
      } else if (keys.size() == 1) {
        requireNonNull(lists.get(keys.get(0))).forEach(Documents.this::emit);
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

    private boolean holdsRows(List<Written> items) {
      return !items.isEmpty() && isRow(items.get(0).value());
    }

    private boolean isCertainlyRow() {
      return ONLY_IN_ROWS.stream().anyMatch(rest::has);
    }

    private void unclear(Written start, List<String> keys) {
      sink.problem(
          start.at(),
          "There are rows under each of "
              + String.join(", ", keys)
              + ". Put them in one list, or in a file each.");
    }
  }

  private static boolean isRowList(String key) {
    return ROW_LISTS.contains(ColumnNames.normal(key));
  }
}
