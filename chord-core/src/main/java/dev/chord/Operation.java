package dev.chord;

/** What a {@link ChordObserver} is told of. Later releases may add more. */
public enum Operation {
  /** A context is replaced or created. */
  SET,
  /** A deep merge. */
  UPDATE,
  /** An RFC 7396 merge patch. */
  MERGE_PATCH,
  /** An RFC 6902 patch. */
  PATCH,
  /** A read-modify-write. */
  COMPUTE,
  /** A write by path, by a combined edit or through a map view. */
  EDIT,
  /** A context, or its remaining TTL, is read. */
  GET,
  /** A test for existence. */
  EXISTS,
  /** A client is answered. */
  SYNC,
  /** A delete. */
  DELETE,
  /** A get and delete. */
  TAKE,
  /** A context goes to the exporter. */
  EXPORT,
  /** A context comes from the provider. */
  RESTORE,
  /** A subscription begins. */
  SUBSCRIBE,
  /** A context's expiry is set, restarted or lifted. */
  EXPIRE,
  /** A transaction, with all its attempts. */
  TRANSACTION,
  /** Several contexts are read. */
  GET_ALL,
  /** Several contexts are set. */
  SET_ALL,
  /** Several contexts are deleted. */
  DELETE_ALL,
  /** Contexts are counted. */
  COUNT,
  /** One page of a stream is read. */
  SCAN,
  /** A cleanup run. */
  CLEANUP,
  /** A dump. */
  DUMP,
  /** A load. */
  LOAD,
  /** A member joins, changes its value or leaves. */
  PRESENCE
}
