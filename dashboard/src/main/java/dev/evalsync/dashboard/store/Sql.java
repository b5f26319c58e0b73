package dev.evalsync.dashboard.store;

import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.Counts;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * One connection, with plain functions in place of JDBC's ceremony. One thread uses it at a time.
 */
public final class Sql implements AutoCloseable {
  private final Connection connection;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  /** Makes a value of the current row. */
  public interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** The cache could not be read or written. */
  static final class StoreException extends RuntimeException {
    StoreException(SQLException cause) {
      super(cause);
    }
  }

  private interface Work<T> {
    T run() throws SQLException;
  }

  Sql(Path file) {
    SQLiteConfig settings = new SQLiteConfig();
    settings.setJournalMode(SQLiteConfig.JournalMode.WAL);
    // What a power cut takes is read from Kafka again.
    settings.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
    settings.setBusyTimeout(10_000);
    settings.setCacheSize(-16_000);
    settings.setGetGeneratedKeys(false);
    this.connection = attempt(() -> settings.createConnection("jdbc:sqlite:" + file.toUri()));
  }

  /** Runs a query. {@code sql} is the program's own text; users' text goes in the arguments. */
  public <T> List<T> list(String sql, RowReader<T> reader, @Nullable Object... arguments) {
    return attempt(
        () -> {
          List<T> values = new ArrayList<>();
          try (ResultSet rows = prepare(sql, arguments).executeQuery()) {
            while (rows.next()) {
              values.add(reader.read(rows));
            }
          }
          return values;
        });
  }

  public <T> Optional<T> first(String sql, RowReader<T> reader, @Nullable Object... arguments) {
    return list(sql, reader, arguments).stream().findFirst();
  }

  /** Reads four columns, from {@code first} on, as counts. */
  public static Counts counts(ResultSet row, int first) throws SQLException {
    return new Counts(
        row.getLong(first), row.getLong(first + 1), row.getLong(first + 2), row.getLong(first + 3));
  }

  /** Reads the first column as a record's JSON. */
  public static <T> RowReader<T> json(Class<T> type) {
    return row -> RecordJson.restore(row.getBytes(1), type);
  }

  void update(String sql, @Nullable Object... arguments) {
    attempt(() -> prepare(sql, arguments).executeUpdate());
  }

  <T> T inTransaction(Function<Sql, T> work) {
    update("BEGIN");
    boolean done = false;
    try {
      T result = work.apply(this);
      done = true;
      return result;
    } finally {
      update(done ? "COMMIT" : "ROLLBACK");
    }
  }

  private PreparedStatement prepare(String sql, @Nullable Object[] arguments) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  private static <T> T attempt(Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      throw new StoreException(e);
    }
  }

  @Override
  public void close() {
    attempt(
        () -> {
          connection.close();
          return true;
        });
  }
}
