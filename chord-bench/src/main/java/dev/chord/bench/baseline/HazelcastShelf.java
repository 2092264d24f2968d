package dev.chord.bench.baseline;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import java.util.Collection;
import java.util.Map;
import java.util.Set;

/** Documents in an {@code IMap}. Its floor is a replace. */
final class HazelcastShelf extends MapShelf {
  private final IMap<String, byte[]> map;

  private HazelcastShelf(IMap<String, byte[]> map) {
    super(map);
    this.map = map;
  }

  /** Uses the very member or client that Chord has started, so both ways have its settings. */
  static HazelcastShelf open(boolean client, String namespace) {
    Collection<HazelcastInstance> running =
        client ? HazelcastClient.getAllHazelcastClients() : Hazelcast.getAllHazelcastInstances();
    if (running.size() != 1) {
      throw new IllegalStateException("Expected Chord's Hazelcast alone, and found " + running);
    }
    return new HazelcastShelf(running.iterator().next().getMap("baseline-" + namespace));
  }

  @Override
  void store(String key, byte[] value) {
    map.set(key, value);
  }

  @Override
  boolean primitive(String key, byte[] last, byte[] next) {
    return map.replace(key, last, next);
  }

  @Override
  Map<String, byte[]> getAll(Set<String> keys) {
    return map.getAll(keys);
  }

  @Override
  public void close() {
    map.destroy();
  }
}
