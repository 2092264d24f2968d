package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.spi.Store;
import dev.chord.store.memory.MemoryStores;
import dev.chord.testbed.ChildJvm;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Lincheck compares interleavings of these operations with {@link Model}. */
public class WritePathLincheckTest {
  /**
   * The first run of an operation includes the rewriting of its classes, which on a busy machine
   * outlasts Lincheck's own limit. The setter is internal to Lincheck, and there is no other.
   */
  private static final Duration HANG = Duration.ofMinutes(3);

  @Test
  void writesOnObjectsAreLinearizableInEveryInterleavingTried() {
    run(Interleavings.class);
  }

  @Test
  void sharedCommitsOnBytesAreLinearizableUnderStress() {
    run(Stress.class);
  }

  /**
   * Lincheck rewrites the classes that its JVM has loaded. Among those of the other tests, that can
   * take it over a minute.
   */
  private static void run(Class<?> check) {
    try (ChildJvm child =
        ChildJvm.of(check)
            .flags("-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1")
            .patience(Duration.ofMinutes(15))
            .start()) {
      int exit = child.awaitExit();
      assertThat(exit).as(() -> String.join("\n", child.lines())).isZero();
    }
  }

  static final class Interleavings {
    public static void main(String[] args) {
      new ModelCheckingOptions()
          // Switching threads inside immutable values and statistics would find nothing.
          .addGuarantee(
              forClasses(
                      name ->
                          name.matches("dev\\.chord\\.internal\\.(value|diff|patch|binding)\\..*")
                              || name.endsWith(".LongAdder"))
                  .allMethods()
                  .ignore())
          .iterations(4)
          .invocationsPerIteration(100)
          .threads(2)
          .actorsPerThread(2)
          .actorsBefore(1)
          .actorsAfter(1)
          .invocationTimeout$lincheck(HANG.toMillis())
          .sequentialSpecification(Model.class)
          .check(OnObjects.class);
    }
  }

  static final class Stress {
    public static void main(String[] args) {
      new StressOptions()
          .iterations(10)
          .invocationsPerIteration(200)
          .threads(3)
          .actorsPerThread(3)
          .invocationTimeout$lincheck(HANG.toMillis())
          .sequentialSpecification(Model.class)
          .check(OnBytes.class);
    }
  }

  public abstract static class Subject {
    private final Chord chord;

    Subject(Store store) {
      InstantSource clock = InstantSource.fixed(Instant.EPOCH);
      chord = Chord.builder().store(store).clock(clock).timeout(Duration.ofDays(1)).build();
    }

    @Operation
    public long increment() {
      return chord.write("c", Edit.increment("/n", 1).orCreate()).context().version();
    }

    @Operation
    public long incrementInTransaction() {
      Edit edit = Edit.increment("/n", 1).orCreate();
      return chord.transaction(List.of("c", "d"), all -> all.write("c", edit)).context().version();
    }

    @Operation
    public int get() {
      return chord.get("c").map(Subject::count).orElse(0);
    }

    @Operation
    public int take() {
      return chord.take("c").map(Subject::count).orElse(0);
    }

    @Operation
    public boolean isAhead() {
      return chord.sync("c", 1) instanceof Sync.Changed;
    }

    private static int count(Context context) {
      return (int) context.data().get("n");
    }
  }

  public static class OnObjects extends Subject {
    public OnObjects() {
      super(MemoryStores.create());
    }
  }

  public static class OnBytes extends Subject {
    public OnBytes() {
      super(new ByteStore());
    }
  }

  public static class Model {
    private int count;

    public long increment() {
      return ++count;
    }

    public long incrementInTransaction() {
      return ++count;
    }

    public int get() {
      return count;
    }

    public int take() {
      int taken = count;
      count = 0;
      return taken;
    }

    public boolean isAhead() {
      return count > 1;
    }
  }
}
