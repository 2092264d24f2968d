package dev.chord.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** JMH's own command line, except that a failed benchmark fails the run by default. */
public final class PlainJmh {
  private PlainJmh() {}

  public static void main(String[] args) throws IOException {
    List<String> all = new ArrayList<>(List.of(args));
    if (all.stream().noneMatch(arg -> arg.matches("--?foe(=.*)?"))) {
      all.addAll(0, List.of("-foe", "true"));
    }
    org.openjdk.jmh.Main.main(all.toArray(String[]::new));
  }
}
