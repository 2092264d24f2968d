package dev.chord.api;

import static dev.chord.api.DeltaTest.context;
import static dev.chord.api.DeltaTest.delta;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicaTest {
  private final Replica replica = new Replica(new Revision(1, 1), Map.of("n", 1));

  @Test
  void theWireFormIsAsDocumented() {
    assertThat(Json.write(new Sync.Full(context(1, "{'n':1}"))).replace('"', '\''))
        .isEqualTo(
            "{'type':'full','context_id':'c','version':1,'revision':'1-1','inserted_at':7,"
                + "'context':{'n':1}}");
    assertThat(Json.write(new Sync.Changed(delta("{'n':1}", "{'n':2}"))).replace('"', '\''))
        .isEqualTo(
            "{'type':'changed','context_id':'c','version':2,'revision':'2-2','inserted_at':7,"
                + "'base':'1-1','patch':[{'op':'replace','path':'/n','value':2}]}");
    assertThat(Json.write(new Sync.Unchanged(new Revision(2, 2))).replace('"', '\''))
        .isEqualTo("{'type':'unchanged','version':2,'revision':'2-2'}");
  }

  @Test
  void anAnswerDeliveredTwiceIsAppliedOnce() {
    String wire = Json.write(new Sync.Changed(delta("{'n':1}", "{'n':1,'l':[1]}")));
    replica.apply(wire);
    replica.apply(wire);
    assertThat(Json.write(replica.data())).isEqualTo("{\"l\":[1],\"n\":1}");
    replica.apply(Json.write(new Sync.Missing()));
    assertThat(replica.revision()).isEmpty();
  }

  @Test
  void refusesAnAnswerForAnotherRevision() {
    Sync other = new Sync.Changed(Delta.between(context(2, "{'n':1}"), context(3, "{'n':3}")));
    assertThatThrownBy(() -> replica.apply(other)).isInstanceOf(ConditionFailedException.class);
    assertThatThrownBy(() -> replica.apply(Json.write(other))).hasMessageContaining("holds 1-1");
    assertThatThrownBy(() -> replica.apply(new Sync.Unchanged(new Revision(1, 9))))
        .isInstanceOf(ConditionFailedException.class);
    assertThat(replica.data()).isEqualTo(Map.of("n", 1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "{'type':'other'}",
        "{'type':'full','revision':'2-2','context':[]}",
        "{'type':'full','revision':'02-2','context':{}}",
        "{'type':'changed','revision':'2-2','patch':[]}",
        "{'type':'changed','revision':'2-2','base':'1-1','patch':[{'op':'remove','path':'/n'},"
            + "{'op':'remove','path':'/n'}]}"
      })
  void aMalformedAnswerChangesNothing(String wire) {
    assertThatThrownBy(() -> replica.apply(wire.replace('\'', '"')))
        .isInstanceOf(InvalidInputException.class);
    assertThat(replica.revision()).contains(new Revision(1, 1));
    assertThat(replica.data()).isEqualTo(Map.of("n", 1));
  }
}
