package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Watch;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A player on one instance sees the table and their own hand, while another instance deals. */
abstract class ViewTests extends ChordTopic {
  private final Replica replica = new Replica();

  ViewTests(StoreContract contract) {
    super(contract);
  }

  @BeforeEach
  void deal() {
    chord().set("game", json("{'table':1,'hands':{'ann':'ace','bob':'secret 1'}}"));
  }

  private static Watch seatOf(Chord chord, String player) {
    return chord.watch("game").view("player:" + player, data -> seenBy(player, data));
  }

  private static Map<String, @Nullable Object> seenBy(
      String player, Map<String, @Nullable Object> data) {
    Map<?, ?> hands = (Map<?, ?>) Objects.requireNonNull(data.get("hands"));
    return Map.of(
        "table", Objects.requireNonNull(data.get("table")),
        "hand", Objects.requireNonNull(hands.get(player)));
  }

  private void apply(Sync answer, Class<? extends Sync> kind, String expected) {
    assertThat(answer).isInstanceOf(kind);
    assertThat(Json.write(answer)).doesNotContain("secret", "bob");
    if (answer instanceof Sync.Changed changed) {
      assertThat(Json.write(changed.delta().inverse())).doesNotContain("secret", "bob");
    }
    replica.apply(Json.write(answer));
    assertThat(replica.data()).isEqualTo(json(expected));
  }

  private Revision held() {
    return replica.revision().orElseThrow();
  }

  @Test
  void aSubscriberGetsItsViewAndTheChangesInItAlone() throws Exception {
    Inbox<Sync> inbox = inbox();
    closeAfterwards(await(seatOf(other(), "ann").subscribeAsync(inbox)));
    apply(inbox.next(), Sync.Full.class, "{'table':1,'hand':'ace'}");

    chord().update("game", json("{'hands':{'bob':'secret 2'}}"));
    chord().update("game", json("{'table':2,'hands':{'bob':'secret 3'}}"));
    apply(inbox.next(), Sync.Changed.class, "{'table':2,'hand':'ace'}");

    chord().delete("game");
    apply(inbox.next(), Sync.Missing.class, "{}");
  }

  @Test
  void aClientResumesItsViewByDeltaOnAnyInstance() throws Exception {
    apply(seatOf(chord(), "ann").sync(), Sync.Full.class, "{'table':1,'hand':'ace'}");
    chord().update("game", json("{'hands':{'ann':'king','bob':'secret 2'}}"));

    Watch seat = seatOf(other(), "ann");
    apply(await(seat.from(held()).syncAsync()), Sync.Changed.class, "{'table':1,'hand':'king'}");
    apply(seat.from(held()).sync(), Sync.Unchanged.class, "{'table':1,'hand':'king'}");

    chord().update("game", json("{'table':2,'hands':{'bob':'secret 3'}}"));
    Inbox<Sync> inbox = inbox();
    closeAfterwards(seatOf(newcomer(), "ann").from(held()).subscribe(inbox));
    apply(inbox.next(), Sync.Changed.class, "{'table':2,'hand':'king'}");
  }

  @Test
  void aClientThatResumesUnderAnotherViewOrNoneGetsTheWhole() {
    replica.apply(seatOf(chord(), "bob").sync());
    assertThat(other().sync("game", held())).isInstanceOf(Sync.Full.class);
    apply(seatOf(other(), "ann").from(held()).sync(), Sync.Full.class, "{'table':1,'hand':'ace'}");

    replica.apply(chord().sync("game"));
    apply(seatOf(other(), "ann").from(held()).sync(), Sync.Full.class, "{'table':1,'hand':'ace'}");
  }
}
