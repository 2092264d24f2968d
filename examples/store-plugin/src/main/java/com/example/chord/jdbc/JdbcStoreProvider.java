package com.example.chord.jdbc;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.util.Set;
import org.h2.jdbcx.JdbcConnectionPool;

/** Opens URIs such as {@code jdbc:h2:./data/game?namespace=eu} and {@code h2://ada@host/game}. */
public final class JdbcStoreProvider implements StoreProvider {

  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public JdbcStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("jdbc", "h2");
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
    int connections = (int) uri.number("connections", 16, 1, 1000);
    StoreUri login = uri.withLoneUser();
    JdbcConnectionPool pool =
        JdbcConnectionPool.create(
            url(uri),
            login.user().or(() -> uri.option("user")).orElse(""),
            login.password().or(() -> uri.option("password")).orElse(""));
    pool.setMaxConnections(connections);
    pool.setLoginTimeout(1);
    Database database = new Database(pool, pool::dispose);
    try {
      return new JdbcStore(database, uri.namespace(), deadline);
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  private static String url(StoreUri uri) {
    if (uri.scheme().equals("h2") && uri.hosts().size() == 1) {
      // The timeout frees the worker and the connection of a call that nobody waits for.
      return "jdbc:h2:tcp://" + uri.hosts().get(0) + uri.path() + ";NETWORK_TIMEOUT=600000";
    } else if (uri.scheme().equals("jdbc") && uri.path().startsWith("h2:")) {
      return "jdbc:" + uri.path();
    }
    throw new InvalidInputException("This store opens only 'jdbc:h2:...' and 'h2://host/database'");
  }
}
