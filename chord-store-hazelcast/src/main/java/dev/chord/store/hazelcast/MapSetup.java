package dev.chord.store.hazelcast;

import static java.util.Objects.requireNonNullElse;

import com.hazelcast.config.Config;
import com.hazelcast.config.EvictionPolicy;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.InvalidConfigurationException;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MetadataPolicy;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.core.EntryView;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.partition.PartitionAwareKey;
import com.hazelcast.partition.PartitionService;
import com.hazelcast.splitbrainprotection.SplitBrainProtectionException;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives a namespace's maps a configuration of their own, so that a cluster's defaults for caches,
 * such as eviction, never reach them; and refuses settings under which Chord would be wrong. A
 * wildcard in the members' own configuration outranks what is added here, without a word.
 */
final class MapSetup {
  /** The first call to a new cluster loads much of Hazelcast and assigns the partitions. */
  private static final Duration TIMEOUT = Duration.ofMinutes(1);

  private static final String EXPIRY = "a time to live or a maximum idle time";

  private final Link link;
  private final HazelcastInstance instance;
  private final Settings settings;
  private final Calls calls;

  /** A client cannot read settings that differ from those it asks for, such as a protection. */
  private volatile boolean hasOtherSettings;

  private MapSetup(Link link, Settings settings) {
    this.link = link;
    this.settings = settings;
    instance = link.instance();
    calls = new Calls(link, this::configureAgain);
  }

  static MergeSafeMap open(Link link, Settings settings) {
    MapSetup setup = new MapSetup(link, settings);
    return setup.calls.blocking(setup::run, Deadline.after(TIMEOUT));
  }

  private MergeSafeMap run() {
    checkPartitioning();
    IMap<Object, Object> heads = map(settings.headsName());
    IMap<Object, Object> blobs = map(settings.blobsName());
    configureRoster();
    LocalMerge localMerge = new LocalMerge(instance);
    Roster roster = new Roster(instance, localMerge);
    try {
      roster.record(instance.getCluster().getMembers());
      var unused = heads.get(Keys.head("warm-up"));
      if (!link.isMember()) {
        probe(heads);
        probe(blobs);
      }
    } catch (SplitBrainProtectionException tooFew) {
      // The first members of a protected cluster must open in order to become enough.
      link.setSuspect(true);
    }
    Merges merges = new Merges(link, calls, localMerge, roster);
    merges.start();
    PartitionedMap map = new PartitionedMap(link, calls, merges, heads, blobs, settings);
    return new MergeSafeMap(map, link, merges, isProtected());
  }

  private boolean isProtected() {
    return link.isMember()
        ? instance.getConfig().findMapConfig(settings.headsName()).getSplitBrainProtectionName()
            != null
        : settings.protection() != null || hasOtherSettings;
  }

  /** Each side of a split needs the whole roster. */
  private void configureRoster() {
    try {
      instance
          .getConfig()
          .addMapConfig(
              new MapConfig(Roster.MAP_NAME)
                  .setBackupCount(Settings.MOST_BACKUPS)
                  .setMetadataPolicy(MetadataPolicy.OFF));
    } catch (InvalidConfigurationException taken) {
      Link.LOG.log(System.Logger.Level.DEBUG, "The members configure the roster themselves", taken);
    }
  }

  private IMap<Object, Object> map(String name) {
    if (link.isMember()) {
      checkDefined(settings.protection());
    }
    configure(name);
    if (link.isMember()) {
      check(instance.getConfig().findMapConfig(name));
    }
    IMap<Object, Object> map = instance.getMap(name);
    if (!link.isMember() && map.getLocalMapStats().getNearCacheStats() != null) {
      throw unfit(name, "a near cache in this client");
    }
    return map;
  }

  /** A client cannot read the members' configuration, but an entry shows when it would expire. */
  private static void probe(IMap<Object, Object> map) {
    EntryView<Object, Object> entry;
    do {
      map.set(Keys.PROBE, new byte[0]);
      // Another client that is opening may remove it.
      entry = map.getEntryView(Keys.PROBE);
    } while (entry == null);
    map.delete(Keys.PROBE);
    if (isLimit(entry.getTtl()) || isLimit(entry.getMaxIdle())) {
      throw unfit(map.getName(), EXPIRY);
    }
  }

  private static boolean isLimit(long millis) {
    return millis > 0 && millis < Long.MAX_VALUE;
  }

  private void configureAgain() {
    configureRoster();
    for (String name : List.of(settings.headsName(), settings.blobsName())) {
      try {
        configure(name);
      } catch (StoreException conflict) {
        Link.LOG.log(System.Logger.Level.WARNING, conflict.getMessage());
      }
    }
  }

  private void configure(String name) {
    MapConfig wanted =
        new MapConfig(name)
            .setBackupCount(requireNonNullElse(settings.backups(), 1))
            .setSplitBrainProtectionName(settings.protection())
            .setMetadataPolicy(MetadataPolicy.OFF);
    try {
      instance.getConfig().addMapConfig(wanted);
    } catch (InvalidConfigurationException taken) {
      hasOtherSettings = true;
      boolean asked = settings.backups() != null || settings.protection() != null;
      if (asked && !link.isMember()) {
        throw otherSettings(name, taken);
      }
    }
    if (link.isMember() && !isAsAsked(instance.getConfig().findMapConfig(name))) {
      throw otherSettings(name, null);
    }
  }

  private static StoreException otherSettings(String name, @Nullable Throwable cause) {
    return new StoreException(
        "The Hazelcast map '"
            + name
            + "' already has other settings, which last as long as the cluster. Ask for the"
            + " same backups and split-brain protection, or for neither.",
        cause);
  }

  private boolean isAsAsked(MapConfig actual) {
    Integer backups = settings.backups();
    String protection = settings.protection();
    return (backups == null || backups == actual.getBackupCount())
        && (protection == null || protection.equals(actual.getSplitBrainProtectionName()));
  }

  private void check(MapConfig actual) {
    String name = actual.getName();
    if (actual.getTimeToLiveSeconds() > 0 || actual.getMaxIdleSeconds() > 0) {
      throw unfit(name, EXPIRY);
    } else if (actual.getEvictionConfig().getEvictionPolicy() != EvictionPolicy.NONE
        || actual.getEvictionConfig().getComparator() != null
        || actual.getEvictionConfig().getComparatorClassName() != null) {
      throw unfit(name, "eviction");
    } else if (actual.isNearCacheEnabled() || actual.isReadBackupData()) {
      throw unfit(name, "a near cache or reads from backups");
    } else if (actual.getInMemoryFormat() == InMemoryFormat.OBJECT) {
      throw unfit(name, "the in-memory format OBJECT");
    }
    checkDefined(actual.getSplitBrainProtectionName());
  }

  private void checkDefined(@Nullable String protection) {
    if (protection != null) {
      Config config = instance.getConfig();
      SplitBrainProtectionConfig rule = config.getSplitBrainProtectionConfigs().get(protection);
      if (rule == null || !rule.isEnabled()) {
        throw new StoreException(
            "This Hazelcast member has no split-brain protection '"
                + protection
                + "' enabled. Every member needs the same one, or the same option 'minMembers'.");
      }
    }
  }

  private void checkPartitioning() {
    PartitionService partitions = instance.getPartitionService();
    for (String tag : List.of("a", "b", "c@d", "e@f")) {
      if (partitions.getPartition(new PartitionAwareKey<>("id", tag)).getPartitionId()
          != partitions.getPartition(tag).getPartitionId()) {
        throw new StoreException(
            "This Hazelcast instance has a partitioning strategy of its own, which would put a"
                + " context elsewhere than other instances look for it");
      }
    }
  }

  private static StoreException unfit(String name, String setting) {
    return new StoreException(
        "The Hazelcast map '%s' is configured with %s, which Chord cannot keep contexts safe under"
            .formatted(name, setting));
  }
}
