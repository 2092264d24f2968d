package com.example.chord.jdbc;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.tck.StoreContract;
import java.time.Duration;

class JdbcContractTest extends StoreContract {
  @Override
  protected Store open(String namespace) {
    StoreUri uri = StoreUri.parse("jdbc:h2:mem:kit;DB_CLOSE_DELAY=-1?namespace=" + namespace);
    return new JdbcStoreProvider().open(uri, Deadline.after(Duration.ofMinutes(1)));
  }
}
