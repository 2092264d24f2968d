package dev.chord.store.chronicle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Transaction;
import dev.chord.api.Context;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A process that writes until it is killed, and the check of what it leaves. Each of its threads
 * takes numbered steps, resumes where the file says, and prints each step that was acknowledged.
 */
final class Workload {
  private static final Pattern ACK = Pattern.compile("ack (\\S+) (\\d+)\\.");
  private static final List<String> DOCUMENTS = List.of("document:0", "document:1");
  private static final List<String> TELLERS = List.of("teller:0", "teller:1");
  private static final List<String> ACCOUNTS =
      IntStream.range(0, 5).mapToObj(i -> "account:" + i).toList();
  private static final String ITEM = "item:";
  private static final int LIVE_ITEMS = 5;
  private static final int OPENING_BALANCE = 1000;

  private Workload() {}

  /** Loads Chronicle, and opens the store at the URI once a line comes in. */
  public static void main(String[] args) throws IOException {
    try (Chord warm = Chord.open("chronicle:?size=1MB")) {
      prepare(warm);
    }
    if (System.in.read() < 0) {
      return;
    }
    Chord chord = Chord.builder().store(args[0]).timeout(Duration.ofMinutes(2)).build();
    for (String id : DOCUMENTS) {
      start(id, number(chord, id, "n"), n -> chord.update(id, document(n)));
    }
    for (String id : TELLERS) {
      start(id, number(chord, id, "n"), n -> transfer(chord, id, n));
    }
    int newest = items(chord).stream().max(Integer::compare).orElse(0);
    chord.delete(ITEM + (newest - LIVE_ITEMS));
    start(
        ITEM,
        newest,
        n -> {
          chord.set(ITEM + n, Map.of("text", text(n, 6000)));
          chord.delete(ITEM + (n - LIVE_ITEMS));
        });
  }

  static void prepare(Chord chord) {
    DOCUMENTS.forEach(id -> chord.set(id, document(0)));
    TELLERS.forEach(id -> chord.set(id, Map.of("n", 0)));
    ACCOUNTS.forEach(id -> chord.set(id, Map.of("balance", OPENING_BALANCE, "n", 0)));
  }

  /** Takes each kind of step once. */
  static void rehearse(Chord chord) {
    prepare(chord);
    chord.update(DOCUMENTS.get(0), document(10));
    transfer(chord, TELLERS.get(0), 1);
    chord.set(ITEM + 1, Map.of("text", text(1, 6000)));
    items(chord).forEach(n -> chord.delete(ITEM + n));
  }

  private static void start(String name, int done, IntConsumer step) {
    Thread thread =
        new Thread(
            () -> {
              for (int n = done + 1; ; n++) {
                step.accept(n);
                System.out.print("ack " + name + " " + n + ".\n");
              }
            });
    thread.setUncaughtExceptionHandler(
        (failed, e) -> {
          System.out.println("Failed: " + e);
          Runtime.getRuntime().halt(3);
        });
    thread.start();
  }

  /** Most steps change a number; each tenth also changes a text that spans several records. */
  private static Map<String, Object> document(int n) {
    return Map.of("n", n, "text", text(n / 10, 20_000));
  }

  private static String text(int seed, int longest) {
    return (seed + " ").repeat(new Random(seed).nextInt(longest) / (seed + " ").length());
  }

  private static void transfer(Chord chord, String teller, int n) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int first = random.nextInt(ACCOUNTS.size());
    String from = ACCOUNTS.get(first);
    String to = ACCOUNTS.get((first + random.nextInt(1, ACCOUNTS.size())) % ACCOUNTS.size());
    int amount = random.nextInt(1, 50);
    chord.transaction(
        List.of(from, to, teller),
        transaction -> {
          book(transaction, from, -amount);
          book(transaction, to, amount);
          return transaction.update(teller, Map.of("n", n));
        });
  }

  private static void book(Transaction transaction, String account, int amount) {
    Map<String, Object> data = transaction.get(account).orElseThrow().data();
    transaction.update(
        account,
        Map.of("balance", (int) data.get("balance") + amount, "n", (int) data.get("n") + 1));
  }

  private static int number(Chord chord, String id, String key) {
    return (int) chord.get(id).orElseThrow().data().get(key);
  }

  private static int sum(Chord chord, List<String> ids, String key) {
    return ids.stream().mapToInt(id -> number(chord, id, key)).sum();
  }

  private static List<Integer> items(Chord chord) {
    return chord
        .contexts()
        .withPrefix(ITEM)
        .ids()
        .map(id -> Integer.valueOf(id.substring(ITEM.length())))
        .sorted()
        .toList();
  }

  /** The last step of each thread that was acknowledged, by any run on one file. */
  static final class Acknowledged {
    private final Map<String, Integer> steps = new HashMap<>();

    void add(List<String> lines) {
      for (String line : lines) {
        assertThat(line).doesNotContain("Failed", "unreadable records");
        Matcher ack = ACK.matcher(line);
        if (ack.matches()) {
          steps.merge(ack.group(1), Integer.valueOf(ack.group(2)), Math::max);
        }
      }
    }

    private int of(String name) {
      return steps.getOrDefault(name, 0);
    }

    void assertEveryThreadWrote() {
      assertThat(steps).hasSize(DOCUMENTS.size() + TELLERS.size() + 1);
    }

    void assertKeptWhole(Chord chord) {
      for (String id : DOCUMENTS) {
        Context document = chord.get(id).orElseThrow();
        int n = (int) document.data().get("n");
        assertThat(n).as(id).isGreaterThanOrEqualTo(of(id));
        assertThat(document.data()).isEqualTo(document(n));
        assertThat(document.version()).isEqualTo(n + 1L);
      }

      TELLERS.forEach(id -> assertThat(number(chord, id, "n")).isGreaterThanOrEqualTo(of(id)));
      assertThat(sum(chord, ACCOUNTS, "balance")).isEqualTo(ACCOUNTS.size() * OPENING_BALANCE);
      assertThat(sum(chord, ACCOUNTS, "n")).isEqualTo(2 * sum(chord, TELLERS, "n"));

      List<Integer> items = items(chord);
      int newest = items.isEmpty() ? 0 : items.get(items.size() - 1);
      assertThat(newest).isGreaterThanOrEqualTo(of(ITEM));
      assertThat(items).allMatch(n -> n > Math.max(of(ITEM), newest - 1) - LIVE_ITEMS);
      for (int n = Math.max(1, newest - LIVE_ITEMS + 1); n <= newest; n++) {
        assertThat(chord.get(ITEM + n).orElseThrow().data())
            .isEqualTo(Map.of("text", text(n, 6000)));
      }
    }
  }
}
