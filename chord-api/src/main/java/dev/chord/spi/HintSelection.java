package dev.chord.spi;

/**
 * The ids of which a {@link HintListener} wants to hear; at first none. It may hear of others too.
 * The methods are thread-safe and never throw, and {@link #add} and {@link #remove} return at once.
 */
public interface HintSelection extends AutoCloseable {

  /**
   * Asks for the hints of an id that is not selected. If they do not flow by the time this returns,
   * the listener is told that the id has {@linkplain HintListener#changed changed} once they do.
   */
  void add(String id);

  /** Gives up the hints of an id. Some may still come. */
  void remove(String id);

  /** Stops all hints. */
  @Override
  void close();

  /**
   * Returns a selection that chooses nothing, for a listener that hears of all ids anyway.
   *
   * @param registration what {@link Store#listen} returned
   */
  static HintSelection ofAll(AutoCloseable registration) {
    return new HintSelection() {
      @Override
      public void add(String id) {}

      @Override
      public void remove(String id) {}

      @Override
      public void close() {
        try {
          registration.close();
        } catch (Exception e) {
          System.getLogger("dev.chord").log(System.Logger.Level.DEBUG, "Hints did not stop", e);
        }
      }
    };
  }
}
