module org.example.modular {
  requires dev.chord.core;

  opens tour; // Jackson reads and writes its records.
}
