/** An example store for Chord, on JDBC. As a module it can reach only what Chord exports. */
module com.example.chord.jdbc {
  requires transitive dev.chord.core;
  requires com.h2database;
  requires java.naming;
  requires java.sql;

  provides dev.chord.spi.StoreProvider with
      com.example.chord.jdbc.JdbcStoreProvider;
}
