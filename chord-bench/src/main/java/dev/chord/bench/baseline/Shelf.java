package dev.chord.bench.baseline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.bench.workload.Reply;
import org.jspecify.annotations.Nullable;

/** Whole documents and their last patches on one back end. Thread-safe. */
public interface Shelf extends AutoCloseable {

  /**
   * A document as it was read. Nobody changes its tree.
   *
   * @param stored what the back end compares in a swap
   */
  record Document(long version, ObjectNode tree, Object stored) {}

  @Nullable Document read(String id);

  /** Writes a document whatever is there, and forgets its patches. */
  void put(String id, long version, ObjectNode tree);

  /** Writes the next version and its patch, if the document is still the one that was read. */
  boolean swap(String id, Document expected, ObjectNode next, JsonNode patch);

  /** Answers with nothing, the patches since a version as one, or the document. */
  Reply sync(String id, long version);

  /** Returns the bare primitive on the record with this name. */
  Floor floor(String name);

  /** Removes what was written, and lets go of the back end. */
  @Override
  void close();
}
