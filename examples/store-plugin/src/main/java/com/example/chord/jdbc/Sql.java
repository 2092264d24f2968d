package com.example.chord.jdbc;

import dev.chord.spi.Deadline;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The statements of one transaction. Closing it closes them, and their results. */
final class Sql implements AutoCloseable {
  private final Connection connection;
  private final Deadline deadline;
  private final List<PreparedStatement> statements = new ArrayList<>();

  Sql(Connection connection, Deadline deadline) {
    this.connection = connection;
    this.deadline = deadline;
  }

  int update(String text, Object... values) throws SQLException {
    return prepare(text, values).executeUpdate();
  }

  ResultSet query(String text, Object... values) throws SQLException {
    return prepare(text, values).executeQuery();
  }

  private PreparedStatement prepare(String text, Object... values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(text);
    statements.add(statement);
    // JDBC counts whole seconds, and H2 takes no more than fit an int as milliseconds.
    statement.setQueryTimeout(Math.max(1, deadline.remainingMillis() / 1000));
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  @Override
  public void close() throws SQLException {
    for (PreparedStatement statement : statements) {
      statement.close();
    }
  }
}
