package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.AsyncChord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Sync;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The calls that do not block give what the blocking ones do. */
abstract class AsyncTests extends ChordTopic {
  AsyncTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void writesKeepTheirOrderAndReadsShowThem() throws Exception {
    AsyncChord async = chord().async();
    CompletableFuture<Commit> created = async.write("a", Edit.set(Map.of("n", 5)));
    CompletableFuture<Boolean> deleted = async.delete("a");
    Context head = await(async.write("a", Edit.increment("/n", 1).orCreate())).context();

    assertThat(number(await(created).context())).isEqualTo(5);
    assertThat(await(deleted)).isTrue();
    assertThat(number(head)).isEqualTo(1);
    assertThat(await(other().async().get("a"))).contains(head);
    assertThat(await(other().async().sync("a", head.revision())))
        .isEqualTo(new Sync.Unchanged(head.revision()));
    await(async.delete("a", head.revision()));
    assertThat(other().exists("a")).isFalse();
  }
}
