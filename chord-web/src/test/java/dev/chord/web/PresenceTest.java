package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Pointer;
import dev.chord.api.StoreUnavailableException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PresenceTest extends EndpointTest {
  private static final String JOIN = "'op':'join','context':'room',";

  private volatile boolean banned;
  private volatile boolean down;

  @BeforeEach
  void serve() throws Exception {
    AccessPolicy policy =
        (user, id) -> {
          if (down) {
            throw new StoreUnavailableException("down");
          }
          return banned
              ? Access.read()
              : Access.read().presence(Pointer.of("online", user.getName()).toString());
        };
    serve(ChordEndpoint.builder(chord, policy).maxSubscriptions(2));
  }

  private Map<?, ?> online() {
    return (Map<?, ?>) stored("room").getOrDefault("online", Map.of());
  }

  @Test
  void showsAValueUntilItsLastHolderGoes() throws Exception {
    SocketClient tab = connect("User", "ann");
    SocketClient otherTab = connect("User", "ann");
    tab.subscribe("room");
    tab.ask(JOIN + "'value':'here'");
    assertThat(tab.replica.data()).isEqualTo(json("{'online':{'ann':'here'}}"));
    tab.ask(JOIN + "'value':'typing'");
    assertThat(tab.replica.data()).isEqualTo(json("{'online':{'ann':'typing'}}"));

    otherTab.ask(JOIN + "'value':'away'");
    assertThat(tab.outcome("'op':'leave','context':'room'")).isEqualTo("ok");
    assertThat(online()).isEqualTo(Map.of("ann", "away"));
    otherTab.socket.abort();
    await(() -> online().isEmpty());
  }

  @Test
  void staysWithinThePolicysPathAndTheLimits() throws Exception {
    SocketClient ann = connect("User", "ann");
    for (String path : List.of("/online/bob", "/online", "", "/online/anna", "/online/ann/a/b")) {
      assertThat(ann.outcome(JOIN + "'value':1,'path':'" + path + "'")).isEqualTo("forbidden");
    }
    assertThat(ann.outcome(JOIN + "'value':'" + "x".repeat(4096) + "'")).isEqualTo("too-large");
    assertThat(chord.exists("room")).isFalse();

    ann.ask(JOIN + "'value':1,'path':'/online/ann/a'");
    ann.ask(JOIN + "'value':2,'path':'/online/ann/b'");
    String third = JOIN + "'value':3,'path':'/online/ann/c'";
    assertThat(ann.outcome(third)).isEqualTo("too-many-requests");
    ann.ask("'op':'leave','context':'room','path':'/online/ann/a'");
    assertThat(ann.outcome(third)).isEqualTo("ok");
    assertThat(online()).isEqualTo(json("{'ann':{'b':2,'c':3}}"));
  }

  @Test
  void endsWithTheRightAndWithTheEndpoint() throws Exception {
    connect("User", "ann").ask(JOIN + "'value':1");
    connect("User", "bob").ask(JOIN + "'value':1");
    banned = true;
    site.endpoint.recheck("ann");
    await(() -> online().equals(Map.of("bob", 1)));
    site.endpoint.close();
    assertThat(online()).isEmpty();
  }

  @Test
  void aRecheckThatTakesPresenceAwayHasTheClientJoinAgain() throws Exception {
    SocketClient present = connect("User", "ann");
    SocketClient gone = connect("User", "ann");
    present.ask(JOIN + "'value':1");
    gone.ask(JOIN + "'value':2");
    gone.ask("'op':'leave','context':'room'");
    site.endpoint.recheck("ann");
    assertThat(present.outcome(JOIN + "'value':3")).isEqualTo("ok");
    assertThat(gone.outcome("'op':'leave','context':'room'")).isEqualTo("ok");

    down = true;
    site.endpoint.recheck("ann");
    await(() -> online().isEmpty());
    assertThat(present.awaitClose()).isEqualTo(4409);
    assertThat(gone.outcome(JOIN + "'value':4")).isEqualTo("unavailable");
  }
}
