package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ManualClock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Commands, and the keys that make them safe to send again. */
class CommandTest extends EndpointTest {
  private static final String TAKE = "/chord/commands/take/shop";

  public record Shop(int stock) {}

  public record Order(int count) {}

  private static Edit take(Call call) {
    int left = call.data(Shop.class).stock() - call.args(Order.class).count();
    if (left < 0) {
      throw new RefusedException("Sold out in " + call.contextId());
    }
    return Edit.put("/stock", left).andThen(Edit.append("/buyers", call.user().getName()));
  }

  @BeforeEach
  void serve() throws Exception {
    chord.close();
    // Keys age by this clock, which is far from the machine's.
    chord =
        Chord.builder()
            .store("memory:")
            .clock(new ManualClock(Instant.parse("2100-01-01T00:00:00Z")))
            .build();
    chord.set("shop", Map.of("stock", 20));
    serve(
        ChordEndpoint.builder(chord, (user, id) -> Access.read().commands("take", "typo"))
            .command("take", CommandTest::take));
  }

  private static String order(int count, String more) {
    return "'op':'call','context':'shop','name':'take','value':{'count':" + count + "}" + more;
  }

  @Test
  void decidesFromTheUserTheDataAndTheArguments() throws Exception {
    assertThat(site.send("POST", TAKE, "{'count':3}", TYPE, JSON, "User", "ann").statusCode())
        .isEqualTo(204);
    var refused = site.send("POST", TAKE, "{'count':18}", TYPE, JSON, "User", "ann");
    assertProblem(refused, 409, "refused");
    assertThat(refused.body()).contains("Sold out in shop");
    assertProblem(site.send("POST", TAKE, "{'count':1}", TYPE, JSON), 401, "unauthenticated");
    assertProblem(site.send("POST", TAKE, "{'count':[]}", TYPE, JSON), 400, "bad-request");
    assertProblem(site.send("POST", "/chord/commands/typo?id=shop", null), 404, "not-found");
    assertThat(stored("shop")).isEqualTo(json("{'stock':17,'buyers':['ann']}"));
  }

  @Test
  void racingCallsNeverBreakTheRule() throws Exception {
    List<SocketClient> buyers = List.of(connect("User", "ann"), connect("User", "bob"));
    for (int id = 0; id < 25; id++) {
      for (SocketClient buyer : buyers) {
        buyer.send("{'id':" + id + "," + order(1, "}"));
      }
    }
    List<String> outcomes = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      outcomes.add(SocketClient.nameOf(buyers.get(i % 2).next()));
    }
    assertThat(outcomes).containsOnly("ok", "refused").filteredOn("ok"::equals).hasSize(20);
    assertThat(stored("shop")).containsEntry("stock", 0);
  }

  @Test
  void aRepeatWritesNothingOnAnyConnectionOrRoute() throws Exception {
    List<?> first = connect("User", "ann").ask(order(20, ",'key':'k'"));
    SocketClient again = connect("User", "ann");
    again.send("{'op':'subscribe','id':1,'context':'shop'}");
    assertThat(again.ask(order(20, ",'key':'k','age':500"))).isEqualTo(first);
    assertThat(again.replica.data()).containsEntry("stock", 0);
    var http =
        site.send(
            "POST", TAKE, "{'count':20}", TYPE, JSON, "User", "ann", "Idempotency-Key", "\"k\"");
    assertThat(etag(http)).isEqualTo("\"" + first.get(2) + '"');
    assertThat(again.outcome(order(0, ",'key':'k'"))).isEqualTo("invalid");
  }

  @Test
  void aKeyBelongsToItsUser() throws Exception {
    chord.write("shop", Edit.put("/by", "the server").once("k"));
    for (String user : List.of("ann", "bob", "ann")) {
      assertThat(connect("User", user).outcome(order(1, ",'key':'k'"))).isEqualTo("ok");
    }
    assertThat(stored("shop")).containsEntry("buyers", List.of("ann", "bob"));
  }

  @Test
  void aRetryThatIsTooOldIsNotApplied() throws Exception {
    String year = "31536000000";
    assertThat(connect("User", "ann").outcome(order(1, ",'key':'k','age':" + year)))
        .isEqualTo("outcome-unknown");
    String[] headers = {
      TYPE, JSON, "User", "ann", "Idempotency-Key", "k", "Idempotency-Key-Age", year
    };
    assertProblem(site.send("POST", TAKE, "{'count':1}", headers), 503, "outcome-unknown");
    assertThat(stored("shop")).isEqualTo(Map.of("stock", 20));
    assertThat(connect("User", "ann").outcome(order(1, ",'key':'k','age':5000"))).isEqualTo("ok");
  }
}
