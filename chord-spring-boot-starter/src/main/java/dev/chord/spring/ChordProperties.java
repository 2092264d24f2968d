package dev.chord.spring;

import dev.chord.ChordBuilder;
import dev.chord.api.DeltaFormatter;
import dev.chord.api.DeltaFormatters;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.unit.DataSize;

/**
 * The options of {@link ChordBuilder}. One that is not given keeps the builder's default. IDEs show
 * the texts below as they are, so they are plain.
 *
 * @param store URI of the store. By default the only store on the class path. Without this, or with
 *     a bare "redis:" or "hazelcast:", those stores use the application's own connection.
 * @param deltaThreshold How many deltas a context keeps. By default 100.
 * @param deltaTtl How long a delta is kept. By default 24h.
 * @param historyBytes How large a context's deltas may be together. By default 4MB.
 * @param maxContextBytes How large a context may be as compact JSON. By default 16MB.
 * @param maxDepth How many levels a context may have. By default 128.
 * @param maxIdBytes How long an id may be in UTF-8. By default 1KB.
 * @param formatter What Chord.format makes of a delta. By default nested.
 * @param contextTtl How long a context lives without a write. By default for ever.
 * @param exportBeforeRemoval Whether an expired or evicted context first goes to the exporter,
 *     which a ChordCustomizer sets. By default false.
 * @param autoCleanup Whether background cleanup starts once a TTL is in use. By default true.
 * @param cleanupInterval Pause between background cleanup runs. By default 30s.
 * @param cleanupLimit How many contexts a background cleanup run looks at. By default 10000.
 * @param timeout How long a call may wait, for its turn and for the store. By default 5s.
 * @param cacheBytes About how much heap decoded contexts may take. By default an eighth of it.
 * @param nearReads How stale a read from the cache may be. By default every read asks the store.
 * @param pollInterval How often a subscribed context is checked for unhinted changes. By default
 *     1s, and less often for many contexts while the store's hints arrive.
 * @param queueLimit How many commands or waiting writers a context may have. By default 10000.
 * @param onceKeys How many of its latest retry keys a context remembers. By default 10000.
 * @param onceTtl How long a context remembers a retry key. By default 1h.
 * @param presenceLease How long presence can outlast this instance. By default 30s.
 */
@ConfigurationProperties("chord")
record ChordProperties(
    @Nullable String store,
    @Nullable Integer deltaThreshold,
    @Nullable Duration deltaTtl,
    @Nullable DataSize historyBytes,
    @Nullable DataSize maxContextBytes,
    @Nullable Integer maxDepth,
    @Nullable DataSize maxIdBytes,
    @Nullable Format formatter,
    @Nullable Duration contextTtl,
    @Nullable Boolean exportBeforeRemoval,
    @Nullable Boolean autoCleanup,
    @Nullable Duration cleanupInterval,
    @Nullable Integer cleanupLimit,
    @Nullable Duration timeout,
    @Nullable DataSize cacheBytes,
    @Nullable Duration nearReads,
    @Nullable Duration pollInterval,
    @Nullable Integer queueLimit,
    @Nullable Integer onceKeys,
    @Nullable Duration onceTtl,
    @Nullable Duration presenceLease) {

  enum Format {
    NESTED,
    FLAT,
    JSON_PATCH,
    MERGE_PATCH;

    DeltaFormatter<?> formatter() {
      return switch (this) {
        case NESTED -> DeltaFormatters.nested();
        case FLAT -> DeltaFormatters.flat();
        case JSON_PATCH -> DeltaFormatters.jsonPatch();
        case MERGE_PATCH -> DeltaFormatters.mergePatch();
      };
    }
  }

  void applyTo(ChordBuilder builder) {
    if (store != null && !store.isBlank()) {
      builder.store(store);
    }
    Options.set(deltaThreshold, builder::deltaThreshold);
    Options.set(deltaTtl, builder::deltaTtl);
    Options.setSize(historyBytes, builder::historyBytes);
    Options.setSize(maxContextBytes, builder::maxContextBytes);
    Options.set(maxDepth, builder::maxDepth);
    Options.setSmallSize(maxIdBytes, builder::maxIdBytes);
    Options.set(formatter, format -> builder.formatter(format.formatter()));
    Options.set(contextTtl, builder::contextTtl);
    Options.set(exportBeforeRemoval, builder::exportBeforeRemoval);
    Options.set(autoCleanup, builder::autoCleanup);
    Options.set(cleanupInterval, builder::cleanupInterval);
    Options.set(cleanupLimit, builder::cleanupLimit);
    Options.set(timeout, builder::timeout);
    Options.setSize(cacheBytes, builder::cacheBytes);
    Options.set(nearReads, builder::nearReads);
    Options.set(pollInterval, builder::pollInterval);
    Options.set(queueLimit, builder::queueLimit);
    Options.set(onceKeys, builder::onceKeys);
    Options.set(onceTtl, builder::onceTtl);
    Options.set(presenceLease, builder::presenceLease);
  }

  /** Leaves out the store's URI, which can hold a password. */
  @Override
  public String toString() {
    return "ChordProperties";
  }
}
