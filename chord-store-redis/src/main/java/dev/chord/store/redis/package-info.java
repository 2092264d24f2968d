/**
 * The Redis store. A {@code redis:} URI needs nothing from here; {@link
 * dev.chord.store.redis.RedisStore} opens the store on an application's own Lettuce client.
 */
@NullMarked
package dev.chord.store.redis;

import org.jspecify.annotations.NullMarked;
