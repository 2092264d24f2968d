package dev.chord.system.campaign;

import dev.chord.Chord;
import dev.chord.Mailbox;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.Json;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.api.Replica;
import dev.chord.api.StoreException;
import dev.chord.system.campaign.Call.Moment;
import dev.chord.system.campaign.Call.Status;
import dev.chord.system.campaign.Step.Answer;
import dev.chord.system.campaign.Step.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One thread's random calls to one instance, each recorded in the history. */
final class Client {
  private static final List<Kind> ALONE =
      weighted(
          Map.of(Kind.GET, 12, Kind.APPEND, 20, Kind.UPDATE, 8, Kind.SWAP, 6, Kind.CREATE, 2),
          List.of(Kind.values()));
  private static final List<Kind> IN_MAILBOX = List.of(Kind.APPEND, Kind.APPEND, Kind.UPDATE);
  private static final List<Kind> IN_TRANSACTION =
      weighted(
          Map.of(Kind.GET, 6, Kind.APPEND, 8, Kind.UPDATE, 3),
          List.of(Kind.SET, Kind.CREATE, Kind.TAKE));

  private final String name;
  private final Round round;
  private final History history;
  private final Chord chord;
  private final Random random;
  private final Map<Integer, Seen> lastSeen = new HashMap<>();
  private final Map<Integer, Replica> replicas = new HashMap<>();
  private final Map<Integer, Viewer> lastViewers = new HashMap<>();
  private Follower follower;
  private Viewer viewer;

  Client(String name, Round round, Chord chord, long seed) {
    this.name = name;
    this.round = round;
    this.history = round.history;
    this.chord = chord;
    this.random = new Random(seed);
  }

  private static List<Kind> weighted(Map<Kind, Integer> common, List<Kind> rare) {
    List<Kind> kinds = new ArrayList<>(rare);
    common.forEach((kind, weight) -> kinds.addAll(Collections.nCopies(weight, kind)));
    Collections.sort(kinds);
    return List.copyOf(kinds);
  }

  void act() {
    int slot = random.nextInt(round.slots);
    int choice = random.nextInt(100);
    if (choice < 62) {
      make(step(ALONE, slot));
    } else if (choice < 74) {
      sync(slot);
    } else if (choice < 79) {
      post(slot);
    } else if (choice < 89) {
      transact(someOfGroup(slot, round.hasTransactions ? 1 + random.nextInt(Round.GROUP) : 1));
    } else if (choice < 92) {
      bulk(someOfGroup(slot, 2));
    } else if (choice < 93) {
      unrecorded(() -> follow(slot));
    } else if (choice < 95) {
      unrecorded(this::clean);
    } else {
      unrecorded(() -> view(slot));
      history.clock.advance(Duration.ofMillis(1L + random.nextInt(10)));
    }
  }

  private Step step(List<Kind> kinds, int slot) {
    Kind kind = kinds.get(random.nextInt(kinds.size()));
    boolean conditional = kind == Kind.SWAP || kind == Kind.DELETE_AT;
    if (conditional && (!lastSeen.containsKey(slot) || random.nextBoolean())) {
      make(new Step(Kind.GET, slot));
    }
    Seen expected = conditional ? lastSeen.get(slot) : null;
    long ttl = 1L + random.nextInt(30);
    boolean withTtl = random.nextInt(40) == 0;
    return switch (conditional && expected == null ? Kind.GET : kind) {
      case APPEND, UPDATE, SWAP, SET, CREATE ->
          new Step(kind, slot, history.token(), withTtl ? ttl : 0, expected);
      case EXPIRE -> new Step(kind, slot, 0, ttl, null);
      case GET -> new Step(Kind.GET, slot);
      default -> new Step(kind, slot, 0, 0, expected);
    };
  }

  private List<Integer> someOfGroup(int slot, int count) {
    int first = slot - slot % Round.GROUP;
    return IntStream.range(0, count).mapToObj(i -> first + (slot + i) % Round.GROUP).toList();
  }

  Call make(Step step) {
    return record(List.of(step), () -> List.of(Requests.make(chord, round.id(step.slot()), step)));
  }

  /** A sync is a read of whatever the replica holds afterwards. */
  private void sync(int slot) {
    Replica replica = replicas.computeIfAbsent(slot, unused -> new Replica());
    boolean onTheWire = random.nextBoolean();
    record(
        List.of(new Step(Kind.GET, slot)),
        () -> {
          var answer = chord.sync(round.id(slot), replica.revision().orElse(null));
          if (onTheWire) {
            replica.apply(Json.write(answer));
          } else {
            replica.apply(answer);
          }
          return List.of(
              Answer.of(replica.revision().map(at -> Seen.of(at, replica.data())).orElse(null)));
        });
  }

  private void transact(List<Integer> slots) {
    List<Step> steps = slots.stream().map(slot -> step(IN_TRANSACTION, slot)).toList();
    Call call =
        record(
            steps,
            () ->
                chord.transaction(
                    slots.stream().map(round::id).toList(),
                    each ->
                        steps.stream()
                            .map(step -> Requests.make(each, round.id(step.slot()), step))
                            .toList()));
    round.tally.add("transactions", call.status() == Status.ANSWERED ? 1 : 0);
  }

  private void post(int slot) {
    record Posted(Step step, Moment start, CompletableFuture<Commit> future) {}
    Mailbox<Void> mailbox = chord.mailbox(round.id(slot));
    List<Posted> posted = new ArrayList<>();
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      Step step = step(IN_MAILBOX, slot);
      posted.add(new Posted(step, history.now(), mailbox.write(Requests.edit(step))));
    }
    long follows = 0;
    for (Posted each : posted) {
      Supplier<List<Answer>> result = () -> List.of(Requests.written(() -> join(each.future())));
      Call call = record(List.of(each.step()), each.start(), follows, result);
      follows = call.status() == Status.ANSWERED ? each.start().tick() : follows;
    }
    round.tally.add("mailbox writes", posted.size());
  }

  private static Commit join(CompletableFuture<Commit> future) {
    try {
      return future.orTimeout(2, TimeUnit.MINUTES).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof ChordException failure ? failure : e;
    }
  }

  /** A bulk call is atomic for each context alone, and may fail half done. */
  private void bulk(List<Integer> slots) {
    int choice = random.nextInt(8);
    Kind kind = choice == 0 ? Kind.DELETE : choice < 3 ? Kind.SET : Kind.GET;
    Map<String, Step> steps = new HashMap<>();
    for (int slot : slots) {
      steps.put(
          round.id(slot), new Step(kind, slot, kind == Kind.SET ? history.token() : 0, 0, null));
    }
    Moment start = history.now();
    Map<String, Answer> answers;
    try {
      answers = bulk(kind, steps);
    } catch (ChordException e) {
      Status unused = statusOf(e);
      answers = Map.of();
    }
    Moment end = history.now();
    for (Map.Entry<String, Step> each : steps.entrySet()) {
      Answer answer = answers.get(each.getKey());
      List<Step> step = List.of(each.getValue());
      history.calls.add(
          answer == null
              ? Call.failed(name, step, start, end, Status.UNKNOWN)
              : new Call(name, step, start, end, Status.ANSWERED, List.of(answer), 0));
    }
  }

  private Map<String, Answer> bulk(Kind kind, Map<String, Step> steps) {
    Map<String, Answer> answers = new HashMap<>();
    if (kind == Kind.GET) {
      Map<String, Context> found = chord.contexts().getAll(steps.keySet());
      for (String id : steps.keySet()) {
        answers.put(id, Requests.found(Optional.ofNullable(found.get(id))));
      }
    } else if (kind == Kind.SET) {
      Map<String, Map<String, Object>> data = new HashMap<>();
      steps.forEach((id, step) -> data.put(id, Requests.with(Map.of(), step.token())));
      Map<String, Commit> commits = chord.contexts().setAll(data);
      steps.keySet().forEach(id -> answers.put(id, Requests.written(() -> commits.get(id))));
    } else {
      chord.contexts().deleteAll(steps.keySet());
      steps.keySet().forEach(id -> answers.put(id, Answer.SILENT));
    }
    return answers;
  }

  /** Swaps this client's subscription for one that resumes from what it last synced. */
  private void follow(int slot) {
    Replica synced = replicas.getOrDefault(slot, new Replica());
    Replica replica =
        synced.revision().map(at -> new Replica(at, synced.data())).orElseGet(Replica::new);
    Follower next = new Follower(round, chord.watch(round.id(slot)), slot, replica);
    if (follower != null) {
      follower.close();
      follower.checkDeliveries();
      round.followers.remove(follower);
    }
    follower = next;
    round.followers.add(next);
  }

  /** Asks or subscribes under a view, from what it last held under that one or the other. */
  private void view(int slot) {
    Viewer next =
        new Viewer(
            round, chord.watch(round.id(slot)), slot, random.nextInt(2), lastViewers.get(slot));
    if (random.nextBoolean()) {
      next.askOnce();
    } else {
      next.subscribe();
      if (viewer != null) {
        viewer.stop();
        round.viewers.remove(viewer);
      }
      viewer = next;
      round.viewers.add(next);
    }
    lastViewers.put(slot, next);
  }

  /** No answer may depend on cleanup, so the model does not hear of it. */
  private void clean() {
    var result = random.nextBoolean() ? chord.cleanup().run() : chord.cleanup().run(2);
    round.tally.add("contexts cleaned", result.contextsRemoved());
    round.tally.add("deltas cleaned", result.deltasRemoved());
  }

  private static void unrecorded(Runnable work) {
    try {
      work.run();
    } catch (ChordException e) {
      Status unused = statusOf(e);
    }
  }

  private Call record(List<Step> steps, Supplier<List<Answer>> request) {
    return record(steps, history.now(), 0, request);
  }

  private Call record(
      List<Step> steps, Moment start, long follows, Supplier<List<Answer>> request) {
    Call call;
    try {
      List<Answer> answers = request.get();
      call = new Call(name, steps, start, history.now(), Status.ANSWERED, answers, follows);
      for (int i = 0; i < steps.size(); i++) {
        if (answers.get(i).seen() != null) {
          lastSeen.put(steps.get(i).slot(), answers.get(i).seen());
        }
      }
    } catch (ChordException e) {
      call = Call.failed(name, steps, start, history.now(), statusOf(e));
    }
    history.calls.add(call);
    return call;
  }

  /** Throws a {@link Violation} for a failure that no fault can excuse. */
  private static Status statusOf(ChordException failure) {
    if (failure instanceof OutcomeUnknownException) {
      return Status.UNKNOWN;
    } else if (failure instanceof OverloadedException
        || (failure instanceof StoreException && !(failure instanceof CorruptDataException))) {
      return Status.REFUSED;
    }
    throw new Violation("A call failed with " + failure, failure);
  }
}
