package dev.chord.system.campaign;

import dev.chord.spi.Store;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Runs rounds with consecutive seeds, from {@code campaign.seed} or a random one. */
final class Campaign {
  private Campaign() {}

  /**
   * Runs until the history has had so many operations.
   *
   * @param real connections to one empty store; or none, for injected faults
   * @throws Violation with the seed of the round that failed
   */
  static Tally run(String name, long operations, List<? extends Store> real, Bug bug)
      throws InterruptedException {
    long first = Long.getLong("campaign.seed", ThreadLocalRandom.current().nextLong(1L << 40));
    long start = System.nanoTime();
    Tally tally = new Tally();
    // Background cleanup warns of each fault that it meets.
    Logger logger = Logger.getLogger("dev.chord");
    Level level = logger.getLevel();
    logger.setLevel(real.isEmpty() ? Level.SEVERE : level);
    long seed = first;
    try {
      for (; tally.of("operations") < operations; seed++) {
        new Round(seed, real, bug, tally).run();
      }
    } catch (Violation | RuntimeException e) {
      throw new Violation("With -Dcampaign.seed=" + seed + ": " + e.getMessage(), e);
    } finally {
      logger.setLevel(level);
    }
    System.out.printf(
        "Campaign on %s, seeds %d to %d, %.1f s: %s%n",
        name, first, seed - 1, (System.nanoTime() - start) / 1e9, tally);
    return tally;
  }
}
