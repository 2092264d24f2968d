package com.example.chord.jdbc;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.util.Set;
import org.h2.jdbcx.JdbcConnectionPool;

/** Opens URIs such as {@code jdbc:h2:mem:game} and {@code jdbc:h2:./data/game?namespace=eu}. */
public final class JdbcStoreProvider implements StoreProvider {

  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public JdbcStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("jdbc");
  }

  @Override
  public Set<String> options() {
    return Set.of("namespace", "user", "password", "connections");
  }

  @Override
  public String defaultUri() {
    return "jdbc:h2:mem:chord";
  }

  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    if (!uri.path().startsWith("h2:")) {
      throw new InvalidInputException("This store opens only URIs that begin with 'jdbc:h2:'");
    }
    int connections = (int) uri.number("connections", 16, 1, 1000);
    JdbcConnectionPool pool =
        JdbcConnectionPool.create(
            "jdbc:" + uri.path(), uri.option("user").orElse(""), uri.option("password").orElse(""));
    pool.setMaxConnections(connections);
    pool.setLoginTimeout(1);
    Database database = new Database(pool, pool::dispose);
    try {
      return new JdbcStore(database, uri.option("namespace").orElse("default"), deadline);
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }
}
