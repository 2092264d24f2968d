package dev.chord.internal.storage;

import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the provider for a store URI, on the class path or the module path. */
public final class Discovery {
  private static final String MERGING =
      " In a shaded jar, the service files META-INF/services/dev.chord.spi.StoreProvider must be"
          + " merged: by ServicesResourceTransformer in Maven, or mergeServiceFiles() in Gradle.";

  private final List<StoreProvider> providers = new ArrayList<>();
  private final Set<String> broken = new TreeSet<>();

  private Discovery() {
    add(ServiceLoader.load(StoreProvider.class));
    add(ServiceLoader.load(StoreProvider.class, Discovery.class.getClassLoader()));
    Stream.of(OurStore.values()).filter(ours -> !has(ours)).forEach(this::addUnlisted);
  }

  /** One provider that cannot be loaded must not hide the others. */
  private void add(ServiceLoader<StoreProvider> loader) {
    Iterator<StoreProvider> found = loader.iterator();
    for (int errors = 0; errors < 20; ) {
      try {
        if (!found.hasNext()) {
          return;
        }
        StoreProvider provider = found.next();
        if (providers.stream().noneMatch(known -> known.getClass() == provider.getClass())) {
          providers.add(provider);
        }
      } catch (ServiceConfigurationError | LinkageError e) {
        errors++;
        noteBroken(e);
      }
    }
  }

  /** A shaded jar keeps only one of the stores' service files, unless its build merges them. */
  private void addUnlisted(OurStore ours) {
    try {
      Class<?> type = Class.forName(ours.providerName);
      providers.add(type.asSubclass(StoreProvider.class).getConstructor().newInstance());
    } catch (ClassNotFoundException absent) {
      // The application does not use this store.
    } catch (ReflectiveOperationException | ClassCastException | LinkageError e) {
      noteBroken(e);
    }
  }

  private void noteBroken(Throwable e) {
    broken.add(e + (e.getCause() == null ? "" : ": " + e.getCause()));
  }

  /** Tells whether this store is there, or another that has taken its schemes. */
  private boolean has(OurStore ours) {
    return schemes().anyMatch(ours::opens);
  }

  private Stream<String> schemes() {
    return providers.stream().flatMap(provider -> provider.schemes().stream());
  }

  /** Opens the store at a URI, or the default one. */
  public static Store open(@Nullable StoreUri given, Duration timeout) {
    Discovery discovery = new Discovery();
    StoreUri uri = given != null ? given : discovery.defaultUri();
    StoreProvider provider = discovery.providerOf(uri.scheme());
    for (String option : uri.optionNames()) {
      if (!provider.options().contains(option)) {
        throw new InvalidInputException(
            "The store '%s:' has no option %s. Its options: %s."
                .formatted(
                    uri.scheme(), Values.quote(option), listed(provider.options().stream())));
      }
    }
    try {
      return provider.open(uri, Deadline.after(timeout));
    } catch (RuntimeException e) {
      throw States.failure(e);
    }
  }

  /** Returns whether there is one store to choose from, and it opens this scheme. */
  public static boolean isOnlyStore(String scheme) {
    List<StoreProvider> providers = new Discovery().providers;
    return providers.size() == 1 && providers.get(0).schemes().contains(scheme);
  }

  private StoreUri defaultUri() {
    for (String named :
        new String[] {System.getProperty("chord.store"), System.getenv("CHORD_STORE")}) {
      if (named != null && !named.isBlank()) {
        return StoreUri.parse(named);
      }
    }
    if (providers.isEmpty()) {
      throw new ChordException("There is no store." + advice("") + inventory());
    } else if (providers.size() > 1) {
      throw new ChordException(
          "There are several stores: name one in Chord.open(uri), the property chord.store or"
              + " CHORD_STORE."
              + inventory());
    }
    return StoreUri.parse(providers.get(0).defaultUri());
  }

  private StoreProvider providerOf(String scheme) {
    List<StoreProvider> matching =
        providers.stream().filter(provider -> provider.schemes().contains(scheme)).toList();
    if (matching.isEmpty()) {
      throw new InvalidInputException(
          "No store opens '" + scheme + ":'." + advice(scheme) + inventory());
    } else if (matching.size() > 1) {
      throw new ChordException(
          "Several stores open '%s:'; keep one of %s."
              .formatted(scheme, listed(matching.stream().map(each -> each.getClass().getName()))));
    }
    return matching.get(0);
  }

  private String advice(String scheme) {
    List<OurStore> absent = Stream.of(OurStore.values()).filter(ours -> !has(ours)).toList();
    for (OurStore ours : absent) {
      if (ours.opens(scheme)) {
        return " Add the dependency " + ours.artifact() + ".";
      }
    }
    String others = ", such as " + listed(absent.stream().map(OurStore::artifact));
    return " Add the store's dependency" + (absent.isEmpty() ? "" : others) + "." + MERGING;
  }

  private String inventory() {
    return " Installed: "
        + listed(schemes().map(scheme -> scheme + ":"))
        + "."
        + (broken.isEmpty() ? "" : " Failed to load: " + String.join("; ", broken));
  }

  private static String listed(Stream<String> names) {
    List<String> sorted = names.sorted().toList();
    return sorted.isEmpty() ? "none" : String.join(", ", sorted);
  }
}
