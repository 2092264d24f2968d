package dev.chord.store.redis;

import io.lettuce.core.cluster.SlotHash;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one node knows of its cluster, read from {@code CLUSTER NODES}. Lettuce's parser leaves out
 * the slots that are migrating, which a scan must follow.
 *
 * @param self the node that was asked
 * @param members all nodes with an address, replicas included
 * @param owned the slots of each master that has some
 * @param leaving the slots that {@code self} is migrating, by their target
 * @param aliases for each member that announces a host name, the address that is not used for it
 */
record ClusterView(
    Address self,
    List<Address> members,
    Map<Address, BitSet> owned,
    Map<Address, BitSet> leaving,
    Map<Address, Address> aliases) {
  private static final int FIRST_SLOT_FIELD = 8;

  /**
   * Reads the reply of the node at {@code asked}.
   *
   * @param byName whether to prefer announced host names, which is what certificates hold
   */
  static ClusterView parse(String reply, Address asked, boolean byName) {
    List<String[]> lines = reply.strip().lines().map(line -> line.split(" ")).toList();
    Map<String, Address> byId = new LinkedHashMap<>();
    Map<Address, Address> aliases = new HashMap<>();
    Address self = asked;
    for (String[] fields : lines) {
      if (!fields[2].contains("noaddr") && !fields[2].contains("handshake")) {
        Address address = address(fields[1], asked, byName);
        Address alias = address(fields[1], asked, !byName);
        if (!alias.equals(address)) {
          aliases.put(address, alias);
        }
        byId.put(fields[0], address);
        self = fields[2].contains("myself") ? address : self;
      }
    }
    Map<Address, BitSet> owned = new LinkedHashMap<>();
    Map<Address, BitSet> leaving = new HashMap<>();
    for (String[] fields : lines) {
      for (int i = FIRST_SLOT_FIELD; i < fields.length; i++) {
        // A range is "5" or "5-9", a slot on its way out "[5->-id]", and on its way in "[5-<-id]".
        String field = fields[i];
        int arrow = field.indexOf("->-");
        if (arrow > 0) {
          Address target = byId.get(field.substring(arrow + 3, field.length() - 1));
          if (target != null) {
            slotsOf(leaving, target).set(Integer.parseInt(field.substring(1, arrow)));
          }
        } else if (!field.startsWith("[") && byId.containsKey(fields[0])) {
          int dash = field.indexOf('-');
          int last = Integer.parseInt(field.substring(dash + 1));
          int first = dash < 0 ? last : Integer.parseInt(field.substring(0, dash));
          slotsOf(owned, byId.get(fields[0])).set(first, last + 1);
        }
      }
    }
    return new ClusterView(self, List.copyOf(byId.values()), owned, leaving, aliases);
  }

  /** Reads {@code ip:port@bus[,hostname[,…]]}. */
  private static Address address(String field, Address asked, boolean byName) {
    String[] parts = field.split(",", -1);
    Address address = Address.parse(parts[0].split("@", -1)[0], asked.host());
    boolean named = byName && parts.length > 1 && !parts[1].isEmpty();
    return named ? new Address(parts[1], address.port()) : address;
  }

  private static BitSet slotsOf(Map<Address, BitSet> slots, Address node) {
    return slots.computeIfAbsent(node, absent -> new BitSet(SlotHash.SLOT_COUNT));
  }

  /** Returns whether every slot has an owner. */
  boolean isComplete() {
    return owned.values().stream().mapToInt(BitSet::cardinality).sum() >= SlotHash.SLOT_COUNT;
  }

  ClusterView withOwnersOf(ClusterView other) {
    return new ClusterView(self, other.members, other.owned, leaving, other.aliases);
  }

  /** Returns whether all keys of the cluster are on the node that was asked. */
  boolean isOnlyShard() {
    return isComplete() && owned.keySet().equals(Set.of(self)) && leaving.isEmpty();
  }

  /** Returns the member that a redirect names in either of its forms, or null if it is none. */
  @Nullable Address member(Address named) {
    return members.stream()
        .filter(member -> named.equals(member) || named.equals(aliases.get(member)))
        .findFirst()
        .orElse(null);
  }

  /** Returns which of these slots other nodes own or are receiving from this one, by node. */
  Map<Address, BitSet> elsewhere(BitSet slots) {
    Map<Address, BitSet> found = new LinkedHashMap<>();
    for (Map<Address, BitSet> claims : List.of(owned, leaving)) {
      claims.forEach(
          (node, claimed) -> {
            if (!node.equals(self) && claimed.intersects(slots)) {
              slotsOf(found, node).or(claimed);
              slotsOf(found, node).and(slots);
            }
          });
    }
    return found;
  }
}
