/**
 * The Hazelcast store. Open it with a {@code hazelcast:} URI, or on an instance of your own with
 * {@link dev.chord.store.hazelcast.HazelcastStore#using}.
 */
@NullMarked
package dev.chord.store.hazelcast;

import org.jspecify.annotations.NullMarked;
