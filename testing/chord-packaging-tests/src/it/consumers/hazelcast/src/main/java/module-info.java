module org.example.hazelcast {
  requires dev.chord.store.hazelcast;
}
