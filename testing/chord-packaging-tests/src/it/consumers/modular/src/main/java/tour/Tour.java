package tour;

import static common.Checks.check;
import static common.Checks.fails;

import dev.chord.*;
import dev.chord.api.*;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Uses every public type of the API from a named module. */
public class Tour {
  public record Player(String name, int score) {}

  public record Bookmark(Revision revision, Pointer place) {}

  public static void main(String[] args) {
    ManualClock clock = new ManualClock(Instant.EPOCH);
    Set<Operation> seen = EnumSet.noneOf(Operation.class);
    ChordObserver observer =
        (operation, id) -> {
          seen.add(operation);
          return new ChordObserver.Span() {};
        };
    ChordBuilder builder = Chord.builder().clock(clock).observer(observer);
    try (Chord chord = builder.build()) {
      Commit made = chord.set("p", new Player("Ann", 0));
      Revision first = made.context().revision();
      Watch watch = chord.watch("p").from(first);
      CompletableFuture<KeyChange> event = new CompletableFuture<>();
      try (Subscription subscription = watch.onKeys(event::complete);
          Mailbox<Void> mailbox = chord.mailbox("p")) {
        Context scored = mailbox.write(Edit.increment("/score", 2)).join().context();
        check(scored.as(Player.class).equals(new Player("Ann", 2)));
        check(event.join().action() == Change.Action.MODIFIED);
      }

      Delta delta = ((Sync.Changed) chord.sync("p", first)).delta();
      check(delta.changes().get(0).pointer().equals(Pointer.of("score")));
      DeltaFormatter<?> patch = DeltaFormatters.mergePatch();
      Envelope envelope = DeltaFormatters.envelope(patch);
      check(Json.write(envelope.format(delta)).contains("{\"score\":2}"));
      new Replica(first, made.context().data()).apply(chord.sync("p", first));

      ContextMap<Player> players = chord.asMap("game", Player.class);
      players.put("ann", new Player("Ann", 2));
      chord.write("game", Edit.modify("/ann", Player.class, p -> new Player(p.name(), 3)));
      Context game = chord.get("game").orElseThrow();
      check(game.as(new TypeRef<Map<String, Player>>() {}).get("ann").score() == 3);
      check(chord.transaction(List.of("p", "game"), (Transaction all) -> all.delete("p")));
      Contexts contexts = chord.contexts();
      Selection games = contexts.withPrefix("game");
      check(games.count() == 1);

      Path file = Path.of(args[0]);
      chord.dump(file);
      check(chord.load(file, LoadOption.OVERWRITE).equals(new LoadResult(1, 0)));
      fails(KeyNotFoundException.class, () -> players.getOrThrow("bob"));
      fails(ConditionFailedException.class, () -> chord.delete("game", first));
      fails(ContextNotFoundException.class, () -> chord.update("p", Map.of()));
      fails(InvalidInputException.class, () -> chord.patch("game", "{"));
      fails(ChordException.class, () -> chord.export("game"));

      Expiry expiry = chord.expiry();
      expiry.expire("game", Duration.ofSeconds(1));
      clock.advance(Duration.ofSeconds(1));
      Cleanup cleanup = chord.cleanup();
      check(cleanup.run().contextsRemoved() == 1);
      Stats stats = chord.stats();
      check(stats.expirations() == 1 && seen.contains(Operation.CLEANUP));

      Bookmark bookmark = new Bookmark(first, Pointer.of("score"));
      Context saved = chord.set("bookmark", bookmark).context();
      check(saved.data().equals(Map.of("revision", first.toString(), "place", "/score")));
      check(saved.as(Bookmark.class).equals(bookmark));

      AsyncChord async = chord.async();
      Edit vote = Edit.increment("/votes", 1).orCreate().once("ann");
      check(!async.write("poll", vote).join().isRepeat() && chord.write("poll", vote).isRepeat());
      try (Presence ann = chord.join("poll", "/ann", "here")) {
        ann.set("away");
        check(async.get("poll").join().orElseThrow().data().get("ann").equals("away"));
      }
      System.out.println("The tour is complete");
    } catch (OverloadedException | StoreUnavailableException e) {
      System.out.println("Try again later: " + e);
    } catch (OutcomeUnknownException e) {
      System.out.println("Read before trying again: " + e);
    } catch (CorruptDataException e) {
      System.out.println("Damaged: " + e.contextId());
    } catch (StoreException e) {
      System.out.println("Refused: " + e);
    }
  }
}
