package dev.chord.bench.backend;

import com.google.common.io.Closer;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.bench.baseline.Counter;
import dev.chord.bench.baseline.Shelf;
import dev.chord.bench.baseline.Shelves;
import dev.chord.bench.baseline.UsualRooms;
import dev.chord.bench.workload.Rooms;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * One store, open for Chord and for the baseline, with the pool that both use. The benchmarks of a
 * JVM share it; the last to let go removes the data of all and stops what was started.
 */
public final class Backend implements AutoCloseable {
  /** The variable that gives the store's URI, and so keeps its password out of the results. */
  public static final String URI_VARIABLE = "CHORD_BENCH_URI";

  public static final String NAMESPACE_PROPERTY = "chord.bench.namespace";
  public static final String THREADS_PROPERTY = "chord.bench.threads";
  public static final int DEFAULT_THREADS = 16;

  private static final Map<String, Backend> OPEN = new HashMap<>();

  static {
    // JMH skips the tear-down of a benchmark that failed.
    Runtime.getRuntime().addShutdownHook(new Thread(Backend::closeAll));
  }

  private final String store;
  private final Closer resources;
  private final String namespace = System.getProperty(NAMESPACE_PROPERTY, Namespace.fresh());
  private final Path scratch;
  private final String uri;
  private final String idPrefix;
  private final ExecutorService pool;
  private final Store logs;
  private final ChordRooms chordRooms;
  private @Nullable Shelf shelf;
  private int users;

  private Backend(String store, Closer resources) {
    this.store = store;
    this.resources = resources;
    Scratch folder = Scratch.create();
    resources.register(folder::close);
    scratch = folder.path();

    BuiltIn.Started servers = locate(store, scratch);
    resources.register(servers::close);
    StoreProvider provider = provider(StoreUri.parse(servers.uri()));
    boolean namespaced = provider.options().contains(Namespace.OPTION);
    uri = namespaced ? Namespace.put(servers.uri(), namespace) : servers.uri();
    idPrefix = namespaced ? "" : namespace + ":";

    pool =
        Executors.newFixedThreadPool(
            Integer.getInteger(THREADS_PROPERTY, DEFAULT_THREADS),
            new ThreadFactoryBuilder().setDaemon(true).setNameFormat("bench-%d").build());
    resources.register(pool::shutdownNow);

    logs = provider.open(StoreUri.parse(uri), Deadline.after(ChordRooms.TIMEOUT));
    resources.register(logs::close);
    chordRooms = new ChordRooms(logs, pool);
    resources.register(chordRooms.chord::close);
    resources.register(() -> chordRooms.chord.contexts().withPrefix(idPrefix).delete());
  }

  private static BuiltIn.Started locate(String store, Path scratch) {
    String given = System.getenv(URI_VARIABLE);
    return given != null
        ? BuiltIn.Started.at(given)
        : BuiltIn.named(store)
            .map(builtIn -> builtIn.start(scratch))
            .orElseGet(() -> BuiltIn.Started.at(store));
  }

  /** The store is opened here, and not by Chord, so that {@link #storedBytes} can look into it. */
  private static StoreProvider provider(StoreUri uri) {
    StoreProvider provider =
        ServiceLoader.load(StoreProvider.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(each -> each.schemes().contains(uri.scheme()))
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "No store opens " + uri.scheme() + ": URIs; a plugin needs --classpath"));
    for (String option : uri.optionNames()) {
      if (!provider.options().contains(option)) {
        throw new InvalidInputException(
            "The store has no option '" + option + "', only " + new TreeSet<>(provider.options()));
      }
    }
    return provider;
  }

  /** Opens or shares the store with this {@link BuiltIn} label or URI. The caller closes it. */
  public static Backend acquire(String store) {
    synchronized (OPEN) {
      Backend backend = OPEN.computeIfAbsent(store, Backend::open);
      backend.users++;
      return backend;
    }
  }

  private static Backend open(String store) {
    Closer resources = Closer.create();
    try {
      return new Backend(store, resources);
    } catch (RuntimeException e) {
      try {
        resources.close();
      } catch (IOException | RuntimeException also) {
        e.addSuppressed(also);
      }
      throw e;
    }
  }

  /** Returns the rooms of a way, {@code chord} or {@code baseline}. */
  public Rooms rooms(String way) {
    return switch (way) {
      case "chord" -> chordRooms;
      case "baseline" -> new UsualRooms(shelf(), pool);
      default -> throw new IllegalArgumentException("The way is chord or baseline, not " + way);
    };
  }

  public Chord chord() {
    return chordRooms.chord;
  }

  /** Returns the size of a context's log, or 0 if the store keeps objects and no bytes. */
  public long storedBytes(String id) {
    return logs.read(id, null, Deadline.after(ChordRooms.TIMEOUT)).entries().stream()
        .filter(entry -> entry.held() == null)
        .mapToLong(Entry::size)
        .sum();
  }

  /** Sets the counter with this name to 0, and returns it. */
  public Counter counter(String name) {
    return new Counter(shelf().floor(name));
  }

  /** Opens the baseline's side, so that closing removes what an earlier JVM left there too. */
  public void adoptBaseline() {
    if (Shelves.existFor(StoreUri.parse(uri))) {
      shelf();
    }
  }

  private Shelf shelf() {
    if (shelf == null) {
      shelf = Shelves.open(StoreUri.parse(uri), namespace, scratch);
      resources.register(shelf::close);
    }
    return Objects.requireNonNull(shelf);
  }

  public Executor pool() {
    return pool;
  }

  /** Returns the id for a room's name. Only such ids are removed in the end. */
  public String id(String name) {
    return idPrefix + name;
  }

  /** Returns a URI under which every context is this run's own. */
  public String privateUri() {
    if (!idPrefix.isEmpty()) {
      throw new IllegalStateException("This benchmark needs a store that has namespaces");
    }
    return uri;
  }

  /** Returns a folder that lasts as long as this. */
  public Path scratch() {
    return scratch;
  }

  @Override
  public void close() {
    synchronized (OPEN) {
      if (--users == 0) {
        shut();
      }
    }
  }

  private static void closeAll() {
    synchronized (OPEN) {
      List.copyOf(OPEN.values()).forEach(Backend::shut);
    }
  }

  private void shut() {
    OPEN.remove(store);
    try {
      resources.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
