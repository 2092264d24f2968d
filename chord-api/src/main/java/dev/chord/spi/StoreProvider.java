package dev.chord.spi;

import java.util.Collections;
import java.util.Set;

/**
 * Opens a {@link Store} from a URI. Chord finds providers with {@link java.util.ServiceLoader}:
 * name yours in {@code META-INF/services/dev.chord.spi.StoreProvider} and, in a named module, with
 * {@code provides}. It is a public class with a public constructor without parameters. Chord makes
 * one each time that it opens a URI, any store's, so the constructor should do nothing.
 */
public interface StoreProvider {

  /** Returns the URI schemes that this provider opens, in lower case. */
  Set<String> schemes();

  /**
   * Returns the names of the query options that it knows; Chord refuses a URI with any other. By
   * default only {@code namespace}.
   */
  default Set<String> options() {
    return Set.of("namespace");
  }

  /**
   * Returns the URI to open when the application names none and this is the only provider. By
   * default it is the alphabetically first scheme and a colon.
   */
  default String defaultUri() {
    return Collections.min(schemes()) + ":";
  }

  /**
   * Opens the store, which the caller closes.
   *
   * @throws dev.chord.api.ChordException if the URI is wrong for this store, or the store cannot be
   *     opened by the deadline
   */
  Store open(StoreUri uri, Deadline deadline);
}
