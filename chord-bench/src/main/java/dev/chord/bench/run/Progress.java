package dev.chord.bench.run;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** Shows how far a run is: on one line of a terminal, or in a few lines of a log. */
final class Progress {
  private static final String ERASE_LINE = "\r\u001b[K";
  private static final int LOGGED_PERCENT = 25;

  private final PrintWriter out;
  private final boolean terminal;
  private final long start = System.nanoTime();
  private String stage = "";
  private int loggedPart;

  Progress(PrintWriter out, boolean terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  void begin(int number, int of, String store) {
    stage = "[" + number + "/" + of + "] " + store;
    loggedPart = 0;
    say(stage);
  }

  void step(int percent, String doing) {
    String text = stage + " " + percent + "% " + doing;
    if (terminal) {
      String line = elapsed() + text;
      out.print(ERASE_LINE + line.substring(0, Math.min(line.length(), 79)));
      out.flush();
    } else if (percent / LOGGED_PERCENT != loggedPart) {
      loggedPart = percent / LOGGED_PERCENT;
      say(text);
    }
  }

  void say(String text) {
    out.println((terminal ? ERASE_LINE : "") + elapsed() + text);
    out.flush();
  }

  private String elapsed() {
    Duration time = Duration.ofNanos(System.nanoTime() - start);
    return String.format(Locale.ROOT, "%2d:%02d ", time.toMinutes(), time.toSecondsPart());
  }
}
