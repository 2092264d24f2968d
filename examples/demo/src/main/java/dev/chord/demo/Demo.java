package dev.chord.demo;

import dev.chord.Chord;
import dev.chord.api.ChordException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line. */
@Command(
    name = "bin/demo",
    description = {
      "Plays a short chat room with a client that drops off and catches up, and prints each sync"
          + " answer with its size.",
      "It works in one context of its own, which it deletes at the end."
    })
public final class Demo implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "STORE-URI",
      description =
          "memory: (the default), chronicle:/path/to/file, hazelcast: or redis://localhost")
  String store = "memory:";

  @Option(
      names = "--replay",
      paramLabel = "FILE",
      description =
          "Instead, set each line of a JSON Lines file (or .gz) as the next state, keep replicas at"
              + " several lags in step, and print the bytes saved.")
  @Nullable Path replay;

  @Option(
      names = "--web",
      description =
          "Instead, serve a shared room to browsers on this machine, until stopped. Anyone who"
              + " reaches it can read and write any context of the store, and what they write stays.")
  boolean web;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port for --web: 8080 by default, or 0 for any free one.")
  @Nullable Integer port;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final PrintWriter out;
  private final PrintWriter err;

  private Demo(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  /** Exits with 0, with 1 after a failure, or with 2 after bad arguments. */
  @SuppressWarnings("DefaultCharset") // The console's.
  public static void main(String[] args) {
    System.exit(run(new PrintWriter(System.out, true), new PrintWriter(System.err, true), args));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    return new CommandLine(new Demo(out, err))
        .setExpandAtFiles(false)
        .setOut(out)
        .setErr(err)
        .execute(args);
  }

  @Override
  public Integer call() throws InterruptedException {
    if (web && replay != null) {
      return fail(2, "--web and --replay do not go together");
    } else if (port != null && !web) {
      return fail(2, "--port needs --web");
    } else if (port != null && (port < 0 || port > 65_535)) {
      return fail(2, "--port must be from 0 to 65535, not " + port);
    }
    try (Chord chord = Chord.open(store)) {
      if (web) {
        WebRoom.serve(chord, port == null ? 8080 : port, out);
      } else {
        play(chord);
      }
      return 0;
    } catch (ChordException | IOException e) {
      return fail(1, String.valueOf(e.getMessage()));
    }
  }

  private void play(Chord chord) {
    String id = "demo:" + UUID.randomUUID().toString().substring(0, 8);
    try {
      if (replay == null) {
        new ChatRoom(chord, id, out).play();
      } else {
        new Replay(chord, id).play(replay, out);
      }
    } finally {
      chord.delete(id);
    }
  }

  private int fail(int status, String cause) {
    err.println("demo: " + cause.replaceAll("\\s*\\R\\s*", " "));
    return status;
  }
}
