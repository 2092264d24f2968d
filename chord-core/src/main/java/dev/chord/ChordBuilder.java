package dev.chord;

import static java.util.Objects.requireNonNull;

import dev.chord.api.Context;
import dev.chord.api.DeltaFormatter;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.InvalidInputException;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The options of a {@link Chord}. Each method refuses a bad value at once, with {@link
 * InvalidInputException}. Instances that share a store should agree on history, limits and expiry.
 * Not thread-safe.
 */
public final class ChordBuilder {
  private static final Duration LONGEST_WAIT = Duration.ofDays(3650);

  @Nullable StoreUri uri;
  @Nullable Store store;
  @Nullable Object mapper;
  InstantSource clock = InstantSource.system();
  int deltaThreshold = 100;
  long deltaMillis = Duration.ofHours(24).toMillis();
  long historyBytes = 4 << 20;
  long contextMillis;
  long maxContextBytes = 16 << 20;
  int maxDepth = 128;
  int maxIdBytes = 1024;
  Duration timeout = Duration.ofSeconds(5);
  long cacheBytes = Runtime.getRuntime().maxMemory() / 8;
  @Nullable Duration nearReads;
  int queueLimit = 10_000;
  int onceKeys = 10_000;
  long onceMillis = Duration.ofHours(1).toMillis();
  Duration presenceLease = Duration.ofSeconds(30);
  boolean exportBeforeRemoval;
  final List<ChordObserver> observers = new ArrayList<>();

  DeltaFormatter<?> formatter = DeltaFormatters.nested();
  @Nullable Consumer<? super Context> exporter;
  @Nullable Function<? super String, Optional<Context>> provider;
  @Nullable Executor executor;
  @Nullable Duration pollInterval;
  Duration cleanupInterval = Duration.ofSeconds(30);
  int cleanupLimit = 10_000;
  boolean autoCleanup = true;

  ChordBuilder() {}

  /** Names the store to open, and later to close. By default it is as in {@link Chord#open()}. */
  public ChordBuilder store(String uri) {
    this.uri = StoreUri.parse(uri);
    this.store = null;
    return this;
  }

  /** Gives a store that is open. Chord never closes it, and several instances may share it. */
  public ChordBuilder store(Store store) {
    this.store = requireNonNull(store, "store");
    this.uri = null;
    return this;
  }

  /**
   * Gives the application's {@code ObjectMapper}, of Jackson 2 or 3. It converts the objects that
   * this instance is given and those that are read from its contexts and map views; maps, lists,
   * text, numbers and booleans are stored as they are. Chord works with a copy, so configure the
   * mapper first. By default Chord has a mapper of its own.
   *
   * @param mapper an {@code Object} only so that neither Jackson is needed to compile against Chord
   */
  public ChordBuilder mapper(Object mapper) {
    this.mapper = Engine.copyOfMapper(requireNonNull(mapper, "mapper"));
    return this;
  }

  /** Sets the clock for timestamps, history and expiry; by default the system's. */
  public ChordBuilder clock(InstantSource clock) {
    this.clock = requireNonNull(clock, "clock");
    return this;
  }

  /** Sets how many deltas a context keeps, from 0 to a million; by default 100. */
  public ChordBuilder deltaThreshold(int deltas) {
    deltaThreshold = (int) within("deltaThreshold", deltas, 0, 1_000_000);
    return this;
  }

  /** Sets how long a delta is kept; by default 24 hours. */
  public ChordBuilder deltaTtl(Duration ttl) {
    deltaMillis = Engine.millis("deltaTtl", ttl);
    return this;
  }

  /** Sets how large a context's deltas may be together, up to 256 MiB; by default 4 MiB. */
  public ChordBuilder historyBytes(long bytes) {
    historyBytes = within("historyBytes", bytes, 0, 1 << 28);
    return this;
  }

  /** Sets how large a context may be as compact JSON, up to 256 MiB; by default 16 MiB. */
  public ChordBuilder maxContextBytes(long bytes) {
    maxContextBytes = within("maxContextBytes", bytes, 2, 1 << 28);
    return this;
  }

  /** Sets how many levels a context may have, itself included, up to 512; by default 128. */
  public ChordBuilder maxDepth(int levels) {
    maxDepth = (int) within("maxDepth", levels, 1, Engine.MAX_DEPTH);
    return this;
  }

  /** Sets how long an id may be in UTF-8, up to 16 KiB; by default 1 KiB. */
  public ChordBuilder maxIdBytes(int bytes) {
    maxIdBytes = (int) within("maxIdBytes", bytes, 1, 16_384);
    return this;
  }

  /** Sets what {@link Chord#format} uses; by default {@link DeltaFormatters#nested()}. */
  public ChordBuilder formatter(DeltaFormatter<?> formatter) {
    this.formatter = requireNonNull(formatter, "formatter");
    return this;
  }

  /**
   * Sets what {@link Chord#export} hands a context to; by default nothing. It must be thread-safe.
   */
  public ChordBuilder exporter(Consumer<? super Context> exporter) {
    this.exporter = requireNonNull(exporter, "exporter");
    return this;
  }

  /**
   * Sets where {@link Chord#restore} finds the data and version of an id, as {@link
   * Context#of(String, long, java.util.Map)}; by default nowhere. It must be thread-safe.
   */
  public ChordBuilder provider(Function<? super String, Optional<Context>> provider) {
    this.provider = requireNonNull(provider, "provider");
    return this;
  }

  /** Makes a context expire after so long without a write. By default none does. */
  public ChordBuilder contextTtl(Duration ttl) {
    contextMillis = Engine.millis("contextTtl", ttl);
    return this;
  }

  /**
   * Sets whether an expired or evicted context goes to the exporter, at least once, before it is
   * removed or written over; by default not. If the exporter throws, the context is kept.
   */
  public ChordBuilder exportBeforeRemoval(boolean export) {
    exportBeforeRemoval = export;
    return this;
  }

  /** Sets whether background cleanup starts once a TTL is in use; by default it does. */
  public ChordBuilder autoCleanup(boolean start) {
    autoCleanup = start;
    return this;
  }

  /** Sets the pause between background cleanup runs; by default 30 seconds. */
  public ChordBuilder cleanupInterval(Duration interval) {
    cleanupInterval = wait("cleanupInterval", interval);
    return this;
  }

  /** Sets how many contexts a background cleanup run looks at; by default 10,000. */
  public ChordBuilder cleanupLimit(int contexts) {
    cleanupLimit = (int) within("cleanupLimit", contexts, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Sets how long a call may wait, for its turn and for the store, and how long {@link #build} may
   * wait for a connection; by default 5 seconds. A bulk call gets this for each page.
   */
  public ChordBuilder timeout(Duration timeout) {
    this.timeout = wait("timeout", timeout);
    return this;
  }

  /** Sets about how much heap decoded contexts may take; by default an eighth of the maximum. */
  public ChordBuilder cacheBytes(long bytes) {
    cacheBytes = within("cacheBytes", bytes, 0, Long.MAX_VALUE);
    return this;
  }

  /**
   * Lets gets and syncs be answered from the cache, if the store confirmed it at most this long ago
   * and has hinted at no change since. This instance's own writes always show. By default every
   * read asks the store.
   */
  public ChordBuilder nearReads(Duration maxStaleness) {
    nearReads = wait("nearReads", maxStaleness);
    return this;
  }

  /**
   * Sets how often each subscribed context is checked for unhinted changes. By default that is each
   * second; but while the store's hints arrive, 512 contexts or more take turns, up to 16 seconds
   * apart.
   */
  public ChordBuilder pollInterval(Duration interval) {
    pollInterval = wait("pollInterval", interval);
    return this;
  }

  /**
   * Sets what runs mailboxes, such as a pool or virtual threads. Chord never shuts it down. By
   * default Chord has two threads a core, and at least four.
   */
  public ChordBuilder executor(Executor executor) {
    this.executor = requireNonNull(executor, "executor");
    return this;
  }

  /** Sets how many commands, or waiting writers, one context may have; by default 10,000. */
  public ChordBuilder queueLimit(int limit) {
    queueLimit = (int) within("queueLimit", limit, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Sets how many of its latest {@link Edit#once} keys a context remembers, up to a million; by
   * default 10,000.
   */
  public ChordBuilder onceKeys(int keys) {
    onceKeys = (int) within("onceKeys", keys, 1, 1_000_000);
    return this;
  }

  /** Sets how long a context remembers an {@link Edit#once} key; by default an hour. */
  public ChordBuilder onceTtl(Duration ttl) {
    onceMillis = Engine.millis("onceTtl", ttl);
    return this;
  }

  /**
   * Sets how long this instance's {@linkplain Chord#join members} can outlast it; by default 30
   * seconds. It renews them four times in that span. Instances' clocks must agree to well within
   * it.
   */
  public ChordBuilder presenceLease(Duration lease) {
    presenceLease = wait("presenceLease", lease);
    return this;
  }

  /** Adds an observer of all operations. */
  public ChordBuilder observer(ChordObserver observer) {
    observers.add(requireNonNull(observer, "observer"));
    return this;
  }

  /**
   * Opens the store and returns the instance, which the caller closes.
   *
   * @throws InvalidInputException if {@link #exportBeforeRemoval} is on without an exporter
   * @throws dev.chord.api.ChordException if the store cannot be found or opened
   */
  public Chord build() {
    if (exportBeforeRemoval && exporter == null) {
      throw new InvalidInputException("exportBeforeRemoval needs an exporter");
    }
    return new Chord(Engine.open(this), formatter);
  }

  private static long within(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw new InvalidInputException(
          name + " must be from " + min + " to " + max + ", not " + value);
    }
    return value;
  }

  private static Duration wait(String name, Duration value) {
    return Engine.millis(name, value) > LONGEST_WAIT.toMillis() ? LONGEST_WAIT : value;
  }
}
