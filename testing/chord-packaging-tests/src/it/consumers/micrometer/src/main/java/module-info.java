module org.example.micrometer {
  requires dev.chord.micrometer;
}
