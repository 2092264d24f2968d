package dev.chord.tck;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The kit fails a store that waits wrongly, or misreports how a wait ended. */
class BrokenWaitsTest {
  /** Waiting in vain takes a sixth of this. */
  private static final Duration SHORT_PATIENCE = Duration.ofSeconds(3);

  @Test
  void aStoreThatDeniesAWriteWhoseReplyDidNotComeFails() {
    new KitRun(
            server ->
                new RemoteStore(server) {
                  @Override
                  Outcome unanswered(StoreUnavailableException failure) {
                    throw failure;
                  }
                })
        .saying("applied although a StoreException said that they were not")
        .assertFails(
            "aCommitThatTimesOutIsReportedTruthfully",
            "anAtomicCommitThatTimesOutIsReportedTruthfully",
            "aCommitThatIsInterruptedEndsAndIsReportedTruthfully",
            "aCommitWhoseConnectionIsCutIsReportedTruthfully");
  }

  @Test
  void aStoreThatIgnoresInterruptsWhileItWaitsFails() {
    new KitRun(
            server ->
                new RemoteStore(server) {
                  @Override
                  void await(Future<Void> reply, Deadline deadline)
                      throws ExecutionException, TimeoutException {
                    try {
                      super.await(reply, deadline);
                    } catch (InterruptedException e) {
                      await(reply, deadline);
                      keepInterrupt();
                    }
                  }
                })
        .withPatience(SHORT_PATIENCE)
        .saying("went on waiting for its reply after the INTERRUPT")
        .assertFails(
            "anInterruptEndsAWaitingReadOrScan",
            "aCommitThatIsInterruptedEndsAndIsReportedTruthfully");
  }

  @Test
  void aStoreThatSwallowsAnInterruptWhileItWaitsFails() {
    new KitRun(
            server ->
                new RemoteStore(server) {
                  @Override
                  void keepInterrupt() {}
                })
        .saying("interrupt status")
        .assertFails("anInterruptEndsAWaitingReadOrScan");
  }

  @Test
  void aStoreThatWaitsPastTheDeadlineFails() {
    new KitRun(
            server ->
                new RemoteStore(server) {
                  @Override
                  void await(Future<Void> reply, Deadline deadline)
                      throws InterruptedException, ExecutionException {
                    reply.get();
                  }
                })
        .withPatience(SHORT_PATIENCE)
        .saying("went on waiting for its reply after the DEADLINE")
        .assertFails("aReadThatTimesOutSaysThatTheStoreIsUnavailable");
  }

  @Test
  void aBreakerThatDoesNotReachTheStoreFails() {
    new KitRun(HeapStore::new)
        .saying("breaker() could hold back")
        .assertFails("aCommitThatTimesOutIsReportedTruthfully");
  }

  @Test
  void aFileStoreThatOneInterruptedReadBreaksFails(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("data"), new byte[8]);
    new KitRun(server -> new ChannelStore(server, file))
        .saying("The file cannot be read")
        .assertFails("anInterruptedReadOfWhatIsNotCachedLeavesTheStoreUsable");
  }

  /** It goes to its file only for a log that it has not written itself. */
  private static final class ChannelStore extends HeapStore {
    private final Set<String> cached = ConcurrentHashMap.newKeySet();
    private final FileChannel channel;

    ChannelStore(Server server, Path file) {
      super(server);
      try {
        channel = FileChannel.open(file);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public Outcome commit(Write write, Deadline deadline) {
      cached.add(write.id());
      return super.commit(write, deadline);
    }

    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      try {
        if (!cached.contains(id)) {
          channel.read(ByteBuffer.allocate(8), 0);
        }
        return super.read(id, known, deadline);
      } catch (IOException e) {
        throw new StoreException("The file cannot be read", e);
      }
    }

    @Override
    public void close() {
      try {
        channel.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
