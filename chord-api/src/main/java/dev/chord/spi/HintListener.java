package dev.chord.spi;

/**
 * Hears of commits. Its methods are thread-safe, return at once and never throw, so an I/O thread
 * may call them.
 */
public interface HintListener {

  /** The log of this id was written or deleted, and a read from now on will show it. */
  void changed(String id);

  /**
   * Hints may have been lost, as over a reconnect; they flow again from now on. It also stands in
   * for a hint whose id is too long for the back end's messages.
   */
  void missed();
}
