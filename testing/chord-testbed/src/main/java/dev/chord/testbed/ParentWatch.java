package dev.chord.testbed;

import java.util.concurrent.locks.LockSupport;

/**
 * The Java agent that halts a {@link ChildJvm} once its parent has gone, even by SIGKILL. It is
 * copied alone into a jar, so it must stay one class file that needs only the JDK.
 */
public final class ParentWatch implements Runnable {
  private static final long INTERVAL_NANOS = 200_000_000;

  private final long parent;

  private ParentWatch(long parent) {
    this.parent = parent;
  }

  /** Starts watching the process with this id. The JVM calls it. */
  public static void premain(String parentId) {
    Thread watch = new Thread(new ParentWatch(Long.parseLong(parentId)), "parent-watch");
    watch.setDaemon(true);
    watch.start();
  }

  @Override
  public void run() {
    while (hasParent()) {
      LockSupport.parkNanos(INTERVAL_NANOS);
    }
    Runtime.getRuntime().halt(1);
  }

  private boolean hasParent() {
    try {
      ProcessHandle now = ProcessHandle.current().parent().orElse(null);
      return now != null && now.pid() == parent;
    } catch (OutOfMemoryError heapIsFull) {
      // Some children fill their heap on purpose, and the watch has to outlast that.
      return true;
    }
  }
}
