package com.example.chord.jdbc;

import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The SQL of one namespace. It relies on H2 comparing text char by char, as Java does. */
final class Tables {
  /** No entry has this mark, as sequences begin at 1. */
  private static final Mark NONE = new Mark(0, 0);

  private final String space;

  Tables(String namespace) {
    space = namespace;
  }

  static boolean create(Sql sql) throws SQLException {
    sql.update(
        """
        CREATE TABLE IF NOT EXISTS chord_head (
          space VARCHAR, id VARCHAR, seq BIGINT NOT NULL, tag BIGINT NOT NULL,
          PRIMARY KEY (space, id))""");
    sql.update(
        """
        CREATE TABLE IF NOT EXISTS chord_entry (
          space VARCHAR, id VARCHAR, seq BIGINT, tag BIGINT NOT NULL, bytes VARBINARY NOT NULL,
          PRIMARY KEY (space, id, seq))""");
    return true;
  }

  /**
   * Reads from the known entry on, or everything if the log lacks it. It is one statement, so that
   * it sees one state of the log, and it leaves out the bytes that the caller has.
   */
  Log read(Sql sql, String id, @Nullable Mark known) throws SQLException {
    Mark from = known == null ? NONE : known;
    ResultSet rows =
        sql.query(
            """
            SELECT CASE WHEN seq = ?3 AND tag = ?4 THEN NULL ELSE bytes END
            FROM chord_entry
            WHERE space = ?1 AND id = ?2 AND seq >= COALESCE(
              (SELECT seq FROM chord_entry WHERE space = ?1 AND id = ?2 AND seq = ?3 AND tag = ?4),
              0)
            ORDER BY seq""",
            space,
            id,
            from.sequence(),
            from.tag());
    boolean exists = false;
    List<Entry> entries = new ArrayList<>();
    while (rows.next()) {
      exists = true;
      byte[] bytes = rows.getBytes(1);
      if (bytes != null) {
        entries.add(Entry.parse(id, bytes));
      }
    }
    if (entries.isEmpty()) {
      return exists ? Log.unchanged() : Log.absent();
    }
    return Log.of(entries);
  }

  /**
   * Locks the head until the transaction ends, and returns whether it is the expected one. Absence
   * is locked by inserting a head, for which any other insert of that id has to wait.
   */
  boolean lockHead(Sql sql, String id, @Nullable Mark expected) throws SQLException {
    if (expected != null) {
      String lock =
          "UPDATE chord_head SET tag = tag WHERE space = ? AND id = ? AND seq = ? AND tag = ?";
      return sql.update(lock, space, id, expected.sequence(), expected.tag()) == 1;
    }
    try {
      return sql.update("INSERT INTO chord_head VALUES (?, ?, 0, 0)", space, id) == 1;
    } catch (SQLIntegrityConstraintViolationException exists) {
      return false;
    }
  }

  void append(Sql sql, String id, Entry entry) throws SQLException {
    long seq = entry.mark().sequence();
    long tag = entry.mark().tag();
    sql.update(
        "INSERT INTO chord_entry VALUES (?, ?, ?, ?, ?)", space, id, seq, tag, entry.bytes());
    sql.update(
        "UPDATE chord_head SET seq = ?, tag = ? WHERE space = ? AND id = ?", seq, tag, space, id);
  }

  void deleteEntries(Sql sql, String id) throws SQLException {
    sql.update("DELETE FROM chord_entry WHERE space = ? AND id = ?", space, id);
  }

  void deleteLog(Sql sql, String id) throws SQLException {
    sql.update("DELETE FROM chord_head WHERE space = ? AND id = ?", space, id);
    deleteEntries(sql, id);
  }

  /** Reads a range of the index, not a LIKE pattern, in which a prefix would need escaping. */
  List<String> ids(Sql sql, String prefix, @Nullable String after, int limit) throws SQLException {
    ResultSet rows =
        sql.query(
            """
            SELECT id FROM chord_head WHERE space = ? AND id >= ? AND id > ?
            ORDER BY space, id FETCH FIRST ? ROWS ONLY""",
            space,
            prefix,
            after == null ? "" : after,
            limit);
    List<String> ids = new ArrayList<>();
    while (rows.next() && rows.getString(1).startsWith(prefix)) {
      ids.add(rows.getString(1));
    }
    return ids;
  }
}
