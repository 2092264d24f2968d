package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.spi.bytemap.ByteMapStore;
import java.util.List;

/** What a patch makes must also survive the stored bytes and the wire form. */
class PatchFuzzer extends Target {
  private final HeapMap map = new HeapMap();
  private final ByteMapStore store = new ByteMapStore(map);

  @Override
  List<byte[]> seeds() {
    return texts(
        "[{'op':'copy','from':'','path':'/c'},{'op':'move','from':'/a/1','path':'/a/-'}]",
        "[{'op':'test','path':'/a/0','value':1.0},{'op':'remove','path':'/b/'}]",
        "[{'op':'add','path':'/a/2','value':[{}]},{'op':'replace','path':'/t','value':1e30}]",
        "{'a':null,'b':{'a':{'x':null},'c':[null]}}");
  }

  @Override
  void parse(byte[] input) {
    map.values.clear();
    String patch = text(input);
    try (Chord chord = Chord.builder().store(store).maxContextBytes(1 << 16).build();
        Chord other = Chord.builder().store(store).build()) {
      Context before = chord.set("c", Json.parseObject(JsonFuzzer.DATA)).context();
      Commit commit;
      try {
        commit = patch.startsWith("{") ? chord.mergePatch("c", patch) : chord.patch("c", patch);
      } catch (ChordException refusal) {
        then(() -> assertThat(other.get("c")).contains(before));
        throw refusal;
      }
      then(
          () -> {
            assertThat(other.get("c")).contains(commit.context());
            Replica replica = new Replica(before.revision(), before.data());
            replica.apply(Json.write(other.sync("c", before.revision())));
            assertThat(replica.data()).isEqualTo(commit.context().data());
          });
    }
  }
}
