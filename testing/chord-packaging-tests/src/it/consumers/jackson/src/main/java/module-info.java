module org.example.jackson {
  requires dev.chord.store.memory;
  requires tools.jackson.databind;

  opens tour;
}
