package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.ChordException;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import java.util.List;
import java.util.Map;

class WireFuzzer extends Target {
  private static final Revision HELD = Revision.parse("1-a");

  private final Map<String, Object> data = Json.parseObject(JsonFuzzer.DATA);

  @Override
  List<byte[]> seeds() {
    return texts(
        "{'type':'full','context_id':'c','version':2,'revision':'2-b','context':{'n':[1]}}",
        "{'type':'changed','revision':'3-c','base':'1-a','patch':[{'op':'remove','path':'/a/0'},"
            + "{'op':'add','path':'/b/x','value':{}},{'op':'replace','path':'/t','value':1}]}",
        "{'type':'unchanged','version':1,'revision':'1-a'}",
        "{'type':'missing'}");
  }

  @Override
  void parse(byte[] input) {
    Replica replica = new Replica(HELD, data);
    try {
      replica.apply(text(input));
    } catch (ChordException refusal) {
      assertThat(replica.revision()).contains(HELD);
      assertThat(replica.data()).isEqualTo(data);
      throw refusal;
    }
  }
}
