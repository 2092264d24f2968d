package dev.chord.store.hazelcast;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The cluster's record of its members, which all namespaces share: who may still be merging data
 * in, and who has gone missing. Its methods block on Hazelcast, and do no harm if they run twice.
 *
 * <p>A member that merges gets a new UUID, so it has no entry yet. If a store runs on it, that
 * records it as settled when the merge has ended. Any other member cannot be told from one that has
 * just started, and counts as settled {@link #LONGEST_MERGE} after it was first seen.
 */
final class Roster {
  static final String MAP_NAME = "chord:members";
  private static final Duration LONGEST_MERGE = Duration.ofMinutes(10);
  static final Duration LONGEST_SPLIT = Duration.ofDays(1);

  private final HazelcastInstance instance;
  private final LocalMerge localMerge;

  /** When each member is settled, in milliseconds; once it is missing, since when, negated. */
  private final IMap<String, Long> entries;

  Roster(HazelcastInstance instance, LocalMerge localMerge) {
    this.instance = instance;
    this.localMerge = localMerge;
    entries = instance.getMap(MAP_NAME);
  }

  IMap<String, Long> map() {
    return entries;
  }

  long now() {
    return instance.getCluster().getClusterTime();
  }

  /** Enters those of the present members that are new, and returns the addresses of the settled. */
  Set<String> record(Set<Member> members) {
    if (members.size() == 1) {
      return addresses(members);
    }
    Map<String, Long> known = entries.getAll(keys(members));
    Set<String> settled = new HashSet<>();
    long now = now();
    for (Member member : members) {
      Long from = known.get(key(member));
      if (member.isLiteMember() || (from != null && from >= 0 && from <= now)) {
        settled.add(address(member));
      } else if (member.localMember() && !localMerge.isRunning()) {
        entries.set(key(member), 0L);
        settled.add(address(member));
      } else if (from == null) {
        entries.putIfAbsent(key(member), now + LONGEST_MERGE.toMillis());
      } else if (from < 0) {
        // A store that had not yet heard of this member took it for missing.
        entries.replace(key(member), from, now + LONGEST_MERGE.toMillis());
      }
    }
    return settled;
  }

  boolean knowsAnyOf(Set<Member> members) {
    return !entries.getAll(keys(members)).isEmpty();
  }

  /**
   * Returns whether a member may be on the other side of a split. It forgets those that are back,
   * and those that have been away for {@link #LONGEST_SPLIT}.
   */
  boolean isAnyMissing(Set<Member> settledMembers) {
    Set<String> present = keys(settledMembers);
    Set<String> addresses = addresses(settledMembers);
    long now = now();
    boolean missing = false;
    for (Map.Entry<String, Long> entry : entries.entrySet()) {
      String key = entry.getKey();
      long value = entry.getValue();
      if (present.contains(key)) {
        continue;
      }
      if (addresses.contains(key.substring(key.indexOf('@') + 1))
          || (value < 0 && now + value > LONGEST_SPLIT.toMillis())) {
        entries.remove(key, value);
      } else {
        missing = true;
        if (value >= 0) {
          entries.replace(key, value, -now);
        }
      }
    }
    return missing;
  }

  static Set<String> addresses(Set<Member> members) {
    return members.stream().map(Roster::address).collect(Collectors.toSet());
  }

  private static Set<String> keys(Set<Member> members) {
    return members.stream().map(Roster::key).collect(Collectors.toSet());
  }

  private static String key(Member member) {
    return member.getUuid() + "@" + address(member);
  }

  private static String address(Member member) {
    return member.getAddress().getHost() + ":" + member.getAddress().getPort();
  }
}
