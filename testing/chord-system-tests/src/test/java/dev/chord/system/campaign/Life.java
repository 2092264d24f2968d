package dev.chord.system.campaign;

/**
 * When a context of the model expires. A call reads the clock somewhere between its start and its
 * end, so a deadline is known only within bounds.
 *
 * @param own whether writes leave the deadline as it is
 */
record Life(boolean own, long ttl, long earliest, long latest) {
  static final long NEVER = Long.MAX_VALUE / 2;
  static final Life EXEMPT = new Life(true, 0, NEVER, NEVER);

  static Life starting(Call call, boolean own, long ttl) {
    return ttl == 0
        ? new Life(own, 0, NEVER, NEVER)
        : new Life(own, ttl, call.start().millis() + ttl, call.end().millis() + ttl);
  }

  boolean mayBeOnDuring(Call call) {
    return call.start().millis() < latest;
  }

  boolean mayBeOverDuring(Call call) {
    return ttl > 0 && call.end().millis() >= earliest;
  }

  @Override
  public String toString() {
    return ttl == 0 ? "no deadline" : "deadline " + earliest + ".." + latest;
  }
}
