package dev.chord.store.hazelcast;

import com.hazelcast.instance.BuildInfoProvider;
import dev.chord.api.StoreException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Refuses a Hazelcast that is too old, as an application's dependency management may bring. */
final class LibraryVersion {
  private static final int OLDEST_MAJOR = 5;
  private static final int OLDEST_MINOR = 4;
  private static final Pattern MAJOR_MINOR = Pattern.compile("(\\d{1,6})\\.(\\d{1,6})");

  private LibraryVersion() {}

  static void check() {
    check(BuildInfoProvider.getBuildInfo().getVersion());
  }

  /** Lets a version of an unknown form pass. */
  static void check(String found) {
    Matcher numbers = MAJOR_MINOR.matcher(found);
    if (!numbers.lookingAt()) {
      return;
    }
    int major = Integer.parseInt(numbers.group(1));
    int minor = Integer.parseInt(numbers.group(2));
    if (major < OLDEST_MAJOR || (major == OLDEST_MAJOR && minor < OLDEST_MINOR)) {
      throw new StoreException(
          "Chord needs Hazelcast %s.%s.0 or later, but found %s."
                  .formatted(OLDEST_MAJOR, OLDEST_MINOR, found)
              + " Raise the version of com.hazelcast:hazelcast in your build.");
    }
  }
}
