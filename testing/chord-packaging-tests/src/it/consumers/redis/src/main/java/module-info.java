module org.example.redis {
  requires dev.chord.store.redis;
}
