package com.example.chord.jdbc;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.tck.Breaker;
import dev.chord.tck.StoreContract;
import dev.chord.tck.TcpProxy;
import java.sql.SQLException;
import java.time.Duration;
import org.h2.tools.Server;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;

class JdbcContractTest extends StoreContract {
  @AutoClose("stop")
  private static Server server;

  @AutoClose private static TcpProxy proxy;

  @BeforeAll
  static void start() throws SQLException {
    server = Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    proxy = TcpProxy.to(server.getPort());
  }

  @Override
  protected Store open(String namespace) {
    return openUri("jdbc:h2:mem:kit;DB_CLOSE_DELAY=-1?namespace=" + namespace);
  }

  @Override
  protected Breaker breaker() {
    return proxy;
  }

  @Override
  protected Store openBreakable(String namespace) {
    String database = "127.0.0.1:" + proxy.port() + "/mem:far;DB_CLOSE_DELAY=-1";
    return openUri("h2://ada@" + database + "?namespace=" + namespace);
  }

  private static Store openUri(String uri) {
    return new JdbcStoreProvider().open(StoreUri.parse(uri), Deadline.after(Duration.ofMinutes(1)));
  }
}
