package dev.chord.tck;

import dev.chord.spi.Store;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Nested;

/**
 * Tests that a store keeps the contract of {@link Store}, and that Chord keeps its guarantees on
 * it. Extend it in a JUnit 5 test:
 *
 * <pre>{@code
 * class AcmeStoreTest extends StoreContract {
 *   protected Store open(String namespace) {
 *     return AcmeStore.connect(server.address(), namespace);
 *   }
 * }
 * }</pre>
 *
 * <p>Each test works in namespaces of its own, deletes what it wrote and closes what it opened. The
 * store needs room for 128 MiB, and must evict nothing below that. A test of something that the
 * store does not offer, by its {@link Store#capabilities()} or by the methods here, shows as
 * skipped. Ids that are committed together share a {@code {tag}}.
 *
 * <p>If the system property {@code chord.corpus} names a folder that holds the documents of
 * JSONTestSuite in {@code json-test-suite}, they are sent through the store too. Later releases may
 * add tests.
 */
@SuppressWarnings("ClassCanBeStatic") // JUnit runs only inner classes as nested tests.
public abstract class StoreContract {

  /** Creates the tests, as JUnit does. */
  protected StoreContract() {}

  /**
   * Opens a store, which the kit closes. It is called a few times for each test, so start a server
   * once, in a {@code @BeforeAll} method. Up to three stores are open at a time.
   *
   * @param namespace up to 24 lower-case letters and digits, beginning with a letter. One that has
   *     not been opened before must be empty.
   */
  protected abstract Store open(String namespace) throws Exception;

  /**
   * Returns whether a namespace can be opened while it is open, and both stores then reach the same
   * data; by default true. If not, the kit's {@code Chord} instances share one store object.
   */
  protected boolean opensTwice() {
    return true;
  }

  /**
   * Returns whether a namespace still has its data when it is opened after its last store was
   * closed; by default true.
   */
  protected boolean survivesClose() {
    return true;
  }

  /**
   * Returns what stalls and cuts the way to the back end, the same one throughout a test: for most
   * remote stores a {@link TcpProxy}. By default there is none, and the tests of timeouts,
   * interrupted waits and lost replies show as skipped.
   */
  protected @Nullable Breaker breaker() {
    return null;
  }

  /** Opens a store whose traffic passes the {@link #breaker}; by default as {@link #open} does. */
  protected Store openBreakable(String namespace) throws Exception {
    return open(namespace);
  }

  /** How long to wait for what must happen. Only a failing test takes this long. */
  Duration patience() {
    return Duration.ofSeconds(60);
  }

  @Nested
  final class Reads extends ReadTests {
    Reads() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Commits extends CommitTests {
    Commits() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class ConcurrentCommits extends ConcurrentCommitTests {
    ConcurrentCommits() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Outages extends OutageTests {
    Outages() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Ids extends IdTests {
    Ids() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Scans extends ScanTests {
    Scans() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Batches extends BatchTests {
    Batches() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class AtomicCommits extends AtomicCommitTests {
    AtomicCommits() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Hints extends HintTests {
    Hints() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Lifecycle extends LifecycleTests {
    Lifecycle() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Writes extends WriteTests {
    Writes() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Values extends ValueTests {
    Values() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Syncs extends SyncTests {
    Syncs() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class History extends HistoryTests {
    History() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class RacingInstances extends RacingInstanceTests {
    RacingInstances() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Resends extends ResendTests {
    Resends() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Mailboxes extends MailboxTests {
    Mailboxes() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Subscriptions extends SubscriptionTests {
    Subscriptions() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Views extends ViewTests {
    Views() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class MapViews extends MapViewTests {
    MapViews() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class KeyedWrites extends KeyedWriteTests {
    KeyedWrites() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Members extends PresenceTests {
    Members() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class AsyncCalls extends AsyncTests {
    AsyncCalls() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Outlines extends OutlineTests {
    Outlines() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class NearReads extends NearReadTests {
    NearReads() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Expiries extends ExpiryTests {
    Expiries() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Cleanups extends CleanupTests {
    Cleanups() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class BulkCalls extends BulkTests {
    BulkCalls() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Transactions extends TransactionTests {
    Transactions() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Dumps extends DumpTests {
    Dumps() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Statistics extends StatsTests {
    Statistics() {
      super(StoreContract.this);
    }
  }
}
