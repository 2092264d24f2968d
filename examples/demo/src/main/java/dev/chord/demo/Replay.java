package dev.chord.demo;

import dev.chord.Chord;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.ZipException;

/** Sets each line of a file as the next state, while clients sync at their own pace. */
final class Replay {
  private final Chord chord;
  private final String id;
  private final List<Follower> followers;

  Replay(Chord chord, String id) {
    this.chord = chord;
    this.id = id;
    followers = IntStream.of(1, 5, 25, 150).mapToObj(Follower::new).toList();
  }

  private final class Follower {
    final int lag;
    final Client client = new Client(chord, id);
    long syncs;
    long sent;
    long full;

    Follower(int lag) {
      this.lag = lag;
    }

    boolean isDueAt(long state) {
      return (state - 1) % lag == 0;
    }

    void sync(Map<String, ?> expected) {
      syncs++;
      sent += Client.size(client.catchUp(expected));
      full += client.fullSize();
    }
  }

  void play(Path file, PrintWriter out) {
    if (!Files.exists(file) || Files.isDirectory(file)) {
      String problem = Files.exists(file) ? "it is a folder" : "there is no such file";
      throw new InvalidInputException(file + ": " + problem);
    }
    long states = 0;
    Map<String, ?> state = Map.of();
    JsonLines lines = new JsonLines();
    try (lines) {
      lines.open(file);
      for (Map<String, ?> next = lines.next(); next != null; next = lines.next()) {
        state = next;
        chord.set(id, state);
        states++;
        syncAll(state, states, true);
      }
      if (states == 0) {
        throw new InvalidInputException("The file holds no JSON");
      }
      syncAll(state, states, false);
    } catch (EOFException | ZipException e) {
      throw failure(file, lines, "The compressed data is cut short or damaged", e);
    } catch (IOException e) {
      throw failure(file, lines, "The file cannot be read: " + e, e);
    } catch (ChordException e) {
      throw failure(file, lines, String.valueOf(e.getMessage()), e);
    }
    report(states, out);
  }

  private void syncAll(Map<String, ?> state, long number, boolean thoseDue) {
    for (Follower follower : followers) {
      if (follower.isDueAt(number) == thoseDue) {
        follower.sync(state);
      }
    }
  }

  private static ChordException failure(Path file, JsonLines lines, String what, Exception cause) {
    String problem = what.replace("(line 1, column", "(column");
    return new ChordException(file + ", line " + lines.number() + ": " + problem, cause);
  }

  private void report(long states, PrintWriter out) {
    long versions = chord.get(id).orElseThrow().version();
    out.printf(
        Locale.ROOT,
        "States: %,d. Versions: %,d. Every replica matched after every sync.%n%n",
        states,
        versions);
    out.printf(
        "%11s %7s %14s %14s %14s%n", "syncs every", "syncs", "bytes sent", "if all full", "saved");
    for (Follower each : followers) {
      out.printf(
          Locale.ROOT,
          "%11d %,7d %,14d %,14d %,14d (%.1f%%)%n",
          each.lag,
          each.syncs,
          each.sent,
          each.full,
          each.full - each.sent,
          100.0 * (each.full - each.sent) / each.full);
    }
  }
}
