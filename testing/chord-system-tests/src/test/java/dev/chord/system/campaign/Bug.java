package dev.chord.system.campaign;

/** A breach of contract that a round can plant, to show that the checker notices. */
enum Bug {
  NONE,
  /** A commit is acknowledged and dropped. */
  LOST_WRITE,
  /** A commit is applied and then refused. */
  REFUSED_WRITE,
  /** A commit is applied and then called a conflict, so the engine makes it again. */
  DOUBLE_WRITE,
  /** A read says that nothing is new without looking. */
  STALE_READ,
  /** A transaction's writes are applied one by one. */
  TORN_TRANSACTION,
  /** The store rolls back, and the history does not hear of it. */
  SECRET_ROLLBACK,
  /** One instance's clock stands still, so it shows expired contexts. */
  STOPPED_CLOCK,
  /** A subscriber misses a delivery. */
  SKIPPED_DELIVERY,
  /** Two different views go by one name. */
  SHARED_VIEW_NAME
}
