package dev.chord.system.fuzz;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.internal.web.live.Caller;
import dev.chord.internal.web.live.ClientLimits;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.live.Transport;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.socket.SocketConnection;
import dev.chord.internal.web.write.Writer;
import dev.chord.web.Access;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.AutoClose;

/** Each line of the input is a frame from a client that may write under a view. */
class SocketFuzzer extends Target {
  private static final String SECRET = "a hidden value";
  private static final String LAST_ID = "4503599627370497";

  private final Access access =
      Access.readWrite().view("v", SocketFuzzer::hide).commands("count").presence("/online");
  private final Chord chord = Chord.open("memory:");

  @AutoClose
  private final Hub hub =
      new Hub(
          chord,
          (user, id) -> id.equals("c") ? access : Access.none(),
          new Writer(chord, Map.of("count", call -> Edit.increment("/n", 1))),
          new ClientLimits(Duration.ofHours(1), 1 << 20, 8, 2, 10_000, 10_000));

  private static Map<String, Object> hide(Map<String, Object> data) {
    Map<String, Object> view = new HashMap<>(data);
    view.remove("s");
    return view;
  }

  @Override
  List<byte[]> seeds() {
    return texts(
        "{'op':'subscribe','id':1,'context':'c','from':'1-a'}\n{'op':'unsubscribe','id':1}",
        "{'op':'subscribe','id':1,'context':'c'}\n"
            + "{'op':'set','id':2,'context':'c','value':{'l':[1]},'key':'k','age':5}",
        "{'op':'update','id':2,'context':'c','value':{'t':null},'ifAbsent':false}\n{'op':'pong'}",
        "{'op':'merge','id':2,'context':'c','value':{'s':null},'ifRevision':null}",
        "{'op':'patch','id':2,'context':'c','value':[{'op':'copy','from':'/l','path':'/t'}]}",
        "{'op':'call','id':2,'context':'c','name':'count','value':{}}",
        "{'op':'join','id':2,'context':'c','path':'/online/a','value':1}\n"
            + "{'op':'leave','id':3,'context':'c','path':'/online/a'}");
  }

  @Override
  void parse(byte[] input) {
    chord.delete("c");
    chord.set("c", Map.of("s", SECRET, "l", List.of(1, Map.of())));
    Peer peer = new Peer();
    SocketConnection connection = new SocketConnection(hub, new Caller(null, () -> false), peer);
    connection.start();
    text(input).lines().forEach(connection::receive);
    // Writes keep their order, so this one is answered after the others have been made.
    connection.receive("{\"op\":\"merge\",\"context\":\"c\",\"value\":{},\"id\":" + LAST_ID + "}");
    Ending ending = peer.done.orTimeout(60, SECONDS).join();
    connection.end(Ending.NORMAL);

    assertThat(ending).isIn(Ending.NORMAL, Ending.MALFORMED, Ending.FLOODED);
    assertThat(chord.get("c").orElseThrow().data()).containsEntry("s", SECRET);
    for (String frame : peer.frames) {
      then(() -> assertThat(Json.parse(frame)).isInstanceOf(List.class));
      if (!text(input).contains("a hidden")) {
        assertThat(frame).doesNotContain(SECRET, "problem:internal");
      }
    }
    if (ending != Ending.NORMAL || peer.frames.toString().contains("[\"error\",")) {
      throw new InvalidInputException("The server refused a request");
    }
  }

  private static final class Peer implements Transport {
    final Queue<String> frames = new ConcurrentLinkedQueue<>();
    final CompletableFuture<Ending> done = new CompletableFuture<>();

    @Override
    public void send(String text, Runnable sent) {
      frames.add(text);
      if (text.contains("," + LAST_ID + ",")) {
        done.complete(Ending.NORMAL);
      }
      sent.run();
    }

    @Override
    public void close(Ending ending) {
      done.complete(ending);
    }
  }
}
