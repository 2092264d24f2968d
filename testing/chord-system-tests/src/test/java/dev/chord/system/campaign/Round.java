package dev.chord.system.campaign;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.api.Replica;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** A few instances, their clients and subscribers at work on a few new contexts; then the check. */
final class Round {
  /** Transactions stay within a group of so many contexts, so each group is checked alone. */
  static final int GROUP = 3;

  private static final int INSTANCES = 3;
  private static final int CLIENTS = 9;
  private static final int ACTS = 200;

  final History history = new History();
  final Set<Follower> followers = ConcurrentHashMap.newKeySet();
  final Set<Viewer> viewers = ConcurrentHashMap.newKeySet();
  final Bug bug;
  final Tally tally;
  final int slots;
  final boolean hasTransactions;

  private final long seed;
  private final Random random;
  private final long contextTtl;
  private final List<? extends Store> stores;
  private final FaultyStore faulty;
  private final List<Chord> instances = new ArrayList<>();

  /**
   * Creates a round.
   *
   * @param real connections to one empty store; or none, for a {@link FaultyStore}
   */
  Round(long seed, List<? extends Store> real, Bug bug, Tally tally) {
    this.seed = seed;
    this.bug = bug;
    this.tally = tally;
    random = new Random(new SplittableRandom(seed).nextLong());
    slots = GROUP * oneOf(1, 2);
    contextTtl = oneOf(0, 0, 25);
    // A planted bug comes alone, so that nothing else can be what is caught.
    double rate = bug == Bug.NONE ? oneOf(0.03, 0.1, 0.25) : 0;
    faulty =
        real.isEmpty()
            ? new FaultyStore(new Backend(history, tally), random.nextLong(), rate, bug, tally)
            : null;
    stores = faulty == null ? real : List.of(faulty);
    hasTransactions = stores.get(0).capabilities().contains(Capability.TRANSACTIONS);
  }

  String id(int slot) {
    return "{" + seed + "." + slot / GROUP + "}c" + slot;
  }

  static int slotOf(String id) {
    return Integer.parseInt(id.substring(id.lastIndexOf('c') + 1));
  }

  /** Throws a {@link Violation} if anything goes wrong. */
  void run() throws InterruptedException {
    try {
      open();
      work();
      if (faulty != null) {
        faulty.calm();
      }
      List<Seen> heads = readHeads();
      tally.add("states searched", new Checker(history, contextTtl, faulty != null).check());
      Duration patience =
          Duration.ofSeconds(bug == Bug.SKIPPED_DELIVERY || bug == Bug.SHARED_VIEW_NAME ? 1 : 60);
      followers.forEach(each -> each.awaitConvergence(heads.get(each.slot), patience));
      viewers.forEach(each -> each.awaitConvergence(heads.get(each.slot), patience));
      tally.add("answers under a view", history.views.size());
      history.calls.forEach(call -> tally.add(call.status(), 1));
      tally.add("operations", history.calls.size());
      tally.add("deliveries", history.deliveries.size());
      instances.forEach(chord -> tally.add("conflicts", chord.stats().conflicts()));
      if (faulty == null) {
        instances.get(0).contexts().clear();
      }
    } finally {
      instances.forEach(Chord::close);
    }
  }

  private void open() {
    int deltas = oneOf(0, 4, 100);
    int deltaMillis = oneOf(10, 100_000);
    for (int i = 0; i < INSTANCES; i++) {
      boolean stopped = bug == Bug.STOPPED_CLOCK && i == 0;
      ChordBuilder builder =
          Chord.builder()
              .store(stores.get(i % stores.size()))
              .clock(stopped ? InstantSource.fixed(Instant.EPOCH) : history.clock)
              .deltaThreshold(deltas)
              .deltaTtl(Duration.ofMillis(deltaMillis))
              .cacheBytes(oneOf(0, 20_000, 1 << 24, 1 << 24))
              .timeout(Duration.ofMillis(faulty == null ? 60_000 : oneOf(10, 200, 200)))
              .pollInterval(Duration.ofMillis(20))
              .cleanupInterval(Duration.ofMillis(25));
      if (contextTtl > 0) {
        builder.contextTtl(Duration.ofMillis(contextTtl));
      }
      instances.add(builder.build());
    }
    for (int slot = 0; slot < slots; slot++) {
      follow(instances.get(slot % INSTANCES), slot);
    }
  }

  private void follow(Chord chord, int slot) {
    for (int attempt = 1; ; attempt++) {
      try {
        followers.add(new Follower(this, chord.watch(id(slot)), slot, new Replica()));
        return;
      } catch (StoreException e) {
        if (attempt == 20) {
          throw e;
        }
      }
    }
  }

  private void work() throws InterruptedException {
    List<Callable<Void>> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      String name = "client " + i / INSTANCES + " of instance " + i % INSTANCES;
      Client client = new Client(name, this, instances.get(i % INSTANCES), random.nextLong());
      clients.add(
          () -> {
            for (int left = ACTS; left > 0; left--) {
              client.act();
              if (faulty != null) {
                faulty.stir();
              }
            }
            return null;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (Future<Void> client : threads.invokeAll(clients, 5, TimeUnit.MINUTES)) {
        if (client.isCancelled()) {
          throw new Violation("A client hangs");
        }
        client.get();
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Violation known ? known : new Violation("A client broke", e);
    } finally {
      threads.shutdownNow();
    }
  }

  /** These last reads join the history, so no write can be lost unseen at the end. */
  private List<Seen> readHeads() {
    List<Seen> heads = new ArrayList<>();
    for (int slot = 0; slot < slots; slot++) {
      Call read = null;
      for (Chord chord : instances) {
        read = lastRead(new Client("the last reader", this, chord, 0), slot);
      }
      heads.add(read.answers().get(0).seen());
    }
    return heads;
  }

  private static Call lastRead(Client reader, int slot) {
    Call read = reader.make(new Step(Step.Kind.GET, slot));
    if (read.status() != Call.Status.ANSWERED) {
      throw new Violation("A read failed with no fault: " + read);
    }
    return read;
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
