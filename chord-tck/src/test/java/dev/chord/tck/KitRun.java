package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Store;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs some of the kit's tests through JUnit, as the build of a store would. */
final class KitRun {
  private static final ThreadLocal<KitRun> CURRENT =
      ThreadLocal.withInitial(() -> new KitRun(HeapStore::new));

  private final Function<HeapStore.Server, Store> stores;
  private RemoteStore.Wire wire = new RemoteStore.Wire();
  private String reason = "";
  private Duration patience = Duration.ofSeconds(60);

  KitRun(Function<HeapStore.Server, Store> stores) {
    this.stores = stores;
  }

  /** For tests that fail by waiting in vain. */
  KitRun impatiently() {
    return withPatience(Duration.ofMillis(200));
  }

  KitRun withPatience(Duration patience) {
    this.patience = patience;
    return this;
  }

  KitRun withoutBreaker() {
    wire = null;
    return this;
  }

  /** Requires the tests to end for this reason. */
  KitRun saying(String reason) {
    this.reason = reason;
    return this;
  }

  void assertFails(String... tests) {
    assertEnd(TestExecutionResult.Status.FAILED, tests);
  }

  void assertSkips(String... tests) {
    assertEnd(TestExecutionResult.Status.ABORTED, tests);
  }

  private void assertEnd(TestExecutionResult.Status expected, String... tests) {
    Map<String, TestExecutionResult> results = run(Set.of(tests));
    assertThat(results).containsOnlyKeys(tests);
    results.forEach(
        (test, result) -> {
          assertThat(result.getStatus()).as("%s: %s", test, result).isEqualTo(expected);
          Throwable cause = result.getThrowable().orElseThrow();
          assertThat(cause).as(test).isNotInstanceOf(NullPointerException.class);
          assertThat(cause.toString()).as(test).contains(reason);
        });
  }

  private Map<String, TestExecutionResult> run(Set<String> tests) {
    Map<String, TestExecutionResult> results = new HashMap<>();
    PostDiscoveryFilter named =
        test ->
            FilterResult.includedIf(
                test.getSource().orElse(null) instanceof MethodSource method
                    && tests.contains(method.getMethodName()));
    TestExecutionListener recorder =
        new TestExecutionListener() {
          @Override
          public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            if (test.getSource().orElse(null) instanceof MethodSource method) {
              results.put(method.getMethodName(), result);
            }
          }
        };
    CURRENT.set(this);
    try {
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request()
                  .selectors(DiscoverySelectors.selectClass(Subject.class))
                  .filters(named)
                  .build(),
              recorder);
    } finally {
      CURRENT.remove();
    }
    return results;
  }

  static final class Subject extends StoreContract {
    private final KitRun run = CURRENT.get();
    private final Map<String, HeapStore.Server> servers = new HashMap<>();

    @Override
    protected Store open(String namespace) {
      return run.stores.apply(
          servers.computeIfAbsent(namespace, unused -> new HeapStore.Server(run.wire)));
    }

    @Override
    protected Breaker breaker() {
      return run.wire;
    }

    @Override
    Duration patience() {
      return run.patience;
    }
  }
}
