package dev.chord.internal.subscription;

import dev.chord.api.Revision;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Gives each view revisions of its own, so that a client which resumes under another view than it
 * held matches nothing and gets the whole. Clients keep them: the mapping must never change.
 */
public final class Views {
  private Views() {}

  /** Maps a context's revision to the one that a view shows for it, and that one back. */
  public static Revision revision(String name, Revision revision) {
    return new Revision(revision.version(), revision.stamp() ^ mask(name));
  }

  /** The first 8 bytes of the SHA-256 of the name's chars, which need not be valid Unicode. */
  private static long mask(String name) {
    ByteBuffer chars = ByteBuffer.allocate(2 * name.length());
    chars.asCharBuffer().put(name);
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(chars.array())).getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java runtime has SHA-256", e);
    }
  }
}
