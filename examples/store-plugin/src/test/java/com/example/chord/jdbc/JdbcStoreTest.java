package com.example.chord.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the kit cannot test: discovery, the URI, and the database's own failures. */
class JdbcStoreTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static Chord open(String uri) {
    return Chord.builder().store(uri).timeout(PATIENCE).build();
  }

  @Test
  void chordFindsTheStoreByItsUriAndContextsOutliveIt(@TempDir Path folder) {
    String uri = "jdbc:h2:" + folder.resolve("game") + "?user=app&password=";
    try (Chord chord = open(uri + "right")) {
      chord.set("room:1", Map.of("open", true));
    }

    assertThatThrownBy(() -> open(uri + "mistaken"))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("InvalidAuthorization")
        .hasMessageNotContaining("mistaken");
    try (Chord chord = open(uri + "right")) {
      assertThat(chord.get("room:1").orElseThrow().data()).isEqualTo(Map.of("open", true));
    }
  }

  @Test
  void anotherDatabaseIsRefused() {
    assertThatThrownBy(() -> open("jdbc:sqlite:game"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("jdbc:h2:");
  }

  @Test
  void aCommitWhoseAnswerIsLostIsAppliedOnce() {
    JdbcDataSource h2 = new JdbcDataSource();
    h2.setURL("jdbc:h2:mem:lossy;DB_CLOSE_DELAY=-1");
    AtomicBoolean loseNext = new AtomicBoolean();
    DataSource lossy =
        proxy(DataSource.class, (self, method, args) -> losing(h2.getConnection(), loseNext));
    try (Store store = new JdbcStore(new Database(lossy, () -> {}), "a", Deadline.after(PATIENCE));
        Chord chord = Chord.builder().store(store).timeout(PATIENCE).build()) {
      chord.set("counter", Map.of("n", 0));
      loseNext.set(true);

      chord.write("counter", Edit.increment("/n", 1));

      assertThat(loseNext).isFalse();
      assertThat(chord.get("counter").orElseThrow().data()).isEqualTo(Map.of("n", 1));
    }
  }

  private static Connection losing(Connection real, AtomicBoolean loseNext) {
    return proxy(
        Connection.class,
        (self, method, args) -> {
          Object result = method.invoke(real, args);
          if (method.getName().equals("commit") && loseNext.getAndSet(false)) {
            throw new SQLException("The connection broke", "08006");
          }
          return result;
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    ClassLoader loader = JdbcStoreTest.class.getClassLoader();
    return type.cast(Proxy.newProxyInstance(loader, new Class<?>[] {type}, handler));
  }
}
