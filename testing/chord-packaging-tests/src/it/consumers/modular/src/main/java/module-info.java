module org.example.modular {
  requires dev.chord.store.memory;

  opens tour; // Jackson reads and writes its records.
}
