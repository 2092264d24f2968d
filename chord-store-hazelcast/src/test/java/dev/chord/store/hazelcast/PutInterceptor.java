package dev.chord.store.hazelcast;

import com.hazelcast.map.MapInterceptor;

/** Lets a test act at the moment of a put, and leaves gets and removals alone. */
abstract class PutInterceptor implements MapInterceptor {
  private static final long serialVersionUID = 1L;

  @Override
  public void afterPut(Object value) {}

  @Override
  public Object interceptGet(Object value) {
    return null;
  }

  @Override
  public Object interceptRemove(Object value) {
    return null;
  }

  @Override
  public void afterGet(Object value) {}

  @Override
  public void afterRemove(Object value) {}
}
