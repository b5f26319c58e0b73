package dev.evalsync.judge.graders;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * One dataset's cached verdicts, in an SQLite file that several processes may share. It never costs
 * a result: a damaged file is replaced, and one that can't be used makes every lookup a miss.
 */
public final class SqliteVerdictCache implements VerdictCache {
  private static final long MAX_BYTES = 128 << 20;
  private static final int TRIES = 3;
  private static final int KEY_LENGTH = 64;
  private static final String INSERT = "INSERT OR IGNORE INTO verdicts VALUES (?, ?, ?)";
  private static final String BYTES_IN_USE =
      "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count,"
          + " pragma_freelist_count, pragma_page_size";
  private static final String DROP_OLDER_HALF =
      "DELETE FROM verdicts WHERE rowid <= (SELECT (min(rowid) + max(rowid)) / 2 FROM verdicts)";

  private final Path file;
  private final Path textFile;
  private final long maxBytes;
  private final Consumer<String> warn;
  private @Nullable Connection connection;
  private boolean closed;

  private interface Work {
    Optional<Grade.Scored> on(Connection database) throws SQLException;
  }

  /** Nothing is opened, and SQLite is not loaded, until a verdict is looked up. */
  public static SqliteVerdictCache of(Path folder, String dataset, Consumer<String> warn) {
    return new SqliteVerdictCache(folder, dataset, MAX_BYTES, warn);
  }

  /** Removes every file of a dataset's cache, which must not be open. */
  public static void delete(Path folder, String dataset) throws IOException {
    for (String ending : List.of(".db-wal", ".db-shm", ".db", "-v1")) {
      Files.deleteIfExists(folder.resolve(dataset + ".verdicts" + ending));
    }
  }

  SqliteVerdictCache(Path folder, String dataset, long maxBytes, Consumer<String> warn) {
    this.file = folder.resolve(dataset + ".verdicts.db");
    this.textFile = folder.resolve(dataset + ".verdicts-v1");
    this.maxBytes = maxBytes;
    this.warn = warn;
  }

  @Override
  public Optional<Grade.Scored> get(String key) {
    return withDatabase(
        database -> {
          try (PreparedStatement select =
              database.prepareStatement("SELECT score, reason FROM verdicts WHERE key = ?")) {
            select.setString(1, key);
            ResultSet row = select.executeQuery();
            return row.next()
                ? Optional.of(new Grade.Scored(row.getDouble(1), row.getString(2)))
                : Optional.empty();
          }
        });
  }

  @Override
  public void put(String key, Grade.Scored verdict) {
    withDatabase(
        database -> {
          try (PreparedStatement insert = database.prepareStatement(INSERT);
              Statement sql = database.createStatement()) {
            insert(insert, key, verdict);
            // The last tenth is room for the next verdict.
            if (number(sql, BYTES_IN_USE) > maxBytes * 0.9) {
              sql.execute(DROP_OLDER_HALF);
            }
          }
          return Optional.empty();
        });
  }

  /** Tries again while another process holds the file, and after removing a damaged one. */
  private synchronized Optional<Grade.Scored> withDatabase(Work work) {
    for (int tries = 1; !closed; tries++) {
      try {
        return work.on(connection == null ? connect() : connection);
      } catch (SQLException | IOException | LinkageError e) {
        disconnect();
        if (tries == TRIES || !(e instanceof SQLException failure && recoverFrom(failure))) {
          warn.accept(
              "Verdicts are not cached, since " + file + " can't be used: " + Texts.rootMessage(e));
          closed = true;
        }
      }
    }
    return Optional.empty();
  }

  private boolean recoverFrom(SQLException failure) {
    int code = failure.getErrorCode();
    if (code != SQLiteErrorCode.SQLITE_CORRUPT.code && code != SQLiteErrorCode.SQLITE_NOTADB.code) {
      return code == SQLiteErrorCode.SQLITE_BUSY.code;
    }
    try {
      for (String suffix : List.of("-wal", "-shm", "")) {
        Files.deleteIfExists(Path.of(file + suffix));
      }
      warn.accept("The verdict cache " + file + " was damaged, and starts anew.");
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private Connection connect() throws SQLException, IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    SQLiteConfig settings = new SQLiteConfig();
    settings.setJournalMode(SQLiteConfig.JournalMode.WAL);
    settings.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
    connection = settings.createConnection("jdbc:sqlite:" + file.toUri());
    try (Statement sql = connection.createStatement()) {
      sql.execute(
          "CREATE TABLE IF NOT EXISTS verdicts (key TEXT PRIMARY KEY, score REAL NOT NULL, reason"
              + " TEXT NOT NULL)");
      // user_version holds the size that the text file had when it was last imported.
      long size = Files.isReadable(textFile) ? Files.size(textFile) : 0;
      if (size > 0 && size != number(sql, "PRAGMA user_version")) {
        sql.execute("BEGIN IMMEDIATE");
        importTextFile(connection);
        sql.execute("PRAGMA user_version = " + size);
        sql.execute("COMMIT");
      }
    }
    return connection;
  }

  /** Reads the cache of version 1.0.0, in which a line is a key followed by its verdict as JSON. */
  private void importTextFile(Connection database) throws SQLException, IOException {
    try (BufferedReader lines =
            new BufferedReader(new InputStreamReader(Files.newInputStream(textFile), UTF_8));
        PreparedStatement insert = database.prepareStatement(INSERT)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        // A crash may have left half a line, whose verdict is asked for again.
        JsonNode verdict = Json.parseOrMissing(line.substring(Math.min(KEY_LENGTH, line.length())));
        if (verdict.path("score").isNumber()) {
          Grade.Scored grade =
              new Grade.Scored(verdict.path("score").asDouble(), verdict.path("reason").asText());
          insert(insert, line.substring(0, KEY_LENGTH), grade);
        }
      }
    }
  }

  private static void insert(PreparedStatement insert, String key, Grade.Scored verdict)
      throws SQLException {
    insert.setString(1, key);
    insert.setDouble(2, verdict.score());
    insert.setString(3, verdict.reason());
    insert.executeUpdate();
  }

  private static long number(Statement sql, String query) throws SQLException {
    try (ResultSet row = sql.executeQuery(query)) {
      return row.next() ? row.getLong(1) : 0;
    }
  }

  private void disconnect() {
    try (Connection open = connection) {
      connection = null;
    } catch (SQLException e) {
      warn.accept(file + " did not close cleanly: " + Texts.rootMessage(e));
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    disconnect();
  }
}
