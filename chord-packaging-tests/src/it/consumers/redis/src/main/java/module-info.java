module org.example.redis {
  requires dev.chord.store.redis;
  requires org.slf4j; // Lettuce needs it.
}
