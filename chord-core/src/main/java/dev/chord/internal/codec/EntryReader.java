package dev.chord.internal.codec;

import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.state.History;
import dev.chord.internal.state.Ledger;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.LogInfo;
import dev.chord.internal.state.Rules;
import dev.chord.internal.state.State;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a store's answer into a state. Anything amiss is a {@link CorruptDataException}. */
public final class EntryReader {
  private final String id;
  private final Entry entry;
  private final Rules rules;
  private final ValueReader in;
  private LogInfo.Steps stored = LogInfo.Steps.NONE;

  private EntryReader(String id, Entry entry, Rules rules) {
    this.id = id;
    this.entry = entry;
    this.rules = rules;
    this.in = new ValueReader(id, entry.payload());
  }

  /** Returns the state at the head of a log that was read with {@code known}'s mark. */
  public static @Nullable State read(String id, @Nullable State known, Log log, Rules rules) {
    if (log.isAbsent()) {
      return null;
    }
    State state = known;
    List<Entry> entries = log.entries();
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      try {
        state =
            entry.held() instanceof State held
                ? held
                : new EntryReader(id, entry, rules).read(state);
      } catch (InvalidInputException | Refusal e) {
        throw new CorruptDataException(id, "an entry holds a value or a change that cannot be");
      }
    }
    if (state == null) {
      throw new CorruptDataException(id, "the store calls a log unchanged that was never read");
    }
    return state;
  }

  static long kind(ValueReader in) {
    long kind = in.count(Long.MAX_VALUE);
    if (kind < Format.BASE || kind > Format.INCREMENT_2) {
      throw in.damaged("an entry is of the unknown kind " + kind);
    }
    return kind;
  }

  private State read(@Nullable State before) {
    long kind = kind(in);
    Lifetime lifetime = lifetime(in);
    long claimMillis = in.count(Lifetime.MAX_MILLIS);
    State state =
        kind == Format.BASE || kind == Format.BASE_2
            ? base(lifetime, claimMillis, kind == Format.BASE_2)
            : next(before, lifetime, claimMillis, kind == Format.INCREMENT_2);
    in.finish();
    return state;
  }

  static Lifetime lifetime(ValueReader in) {
    Lifetime.Kind kind = in.oneOf(Format.LIFETIMES);
    return switch (kind) {
      case UNSET -> Lifetime.UNSET;
      case NEVER -> Lifetime.NEVER;
      case GONE -> Lifetime.GONE;
      case IDLE, OWN -> {
        long ttl = in.count(Lifetime.MAX_MILLIS);
        if (ttl == 0) {
          throw in.damaged("a TTL is zero");
        }
        yield new Lifetime(kind, ttl, in.signed());
      }
    };
  }

  private State base(Lifetime lifetime, long claimMillis, boolean format2) {
    long lineage = in.fixed();
    long origin = in.fixed();
    Ledger ledger = ledger(in);
    Revision revision = new Revision(in.count(1L << 62), in.fixed());
    Instant time = Instant.ofEpochMilli(in.signed());
    if (!(in.value(Limits.MAX_DEPTH) instanceof ObjectValue data)) {
      throw in.damaged("its snapshot is no object");
    }
    History history = steps(History.of(Context.of(id, revision, data, time)));
    LogInfo log =
        new LogInfo(lineage, ledger, claimMillis, revision.version(), stored, entry.size(), 0);
    if (!((format2 ? in.value(Limits.MAX_DEPTH) : ObjectValue.EMPTY)
        instanceof ObjectValue bookkeeping)) {
      throw in.damaged("its bookkeeping is no object");
    }
    return new State(entry.mark(), history, lifetime, origin, log, bookkeeping);
  }

  static Ledger ledger(ValueReader in) {
    long horizon = in.count(Long.MAX_VALUE);
    List<Ledger.Line> lines = new ArrayList<>();
    for (long left = in.count(Ledger.CAPACITY); left > 0; left--) {
      lines.add(new Ledger.Line(in.fixed(), new Mark(in.count(Long.MAX_VALUE), in.fixed())));
    }
    if (lines.isEmpty()) {
      throw in.damaged("it names no writer");
    }
    return new Ledger(lines, horizon);
  }

  private State next(@Nullable State before, Lifetime lifetime, long claimMillis, boolean format2) {
    Mark follows = new Mark(entry.mark().sequence() - 1, in.fixed());
    if (before == null || !before.mark().equals(follows)) {
      throw in.damaged("the entry before number " + entry.mark().sequence() + " is missing");
    }
    LogInfo old = before.log();
    Ledger ledger = old.ledger().with(in.fixed(), entry.mark());
    stored = old.steps();
    History history = steps(before.history());
    LogInfo log =
        new LogInfo(
            old.lineage(),
            ledger,
            claimMillis,
            old.oldest(),
            stored,
            old.baseBytes(),
            old.appendedBytes() + entry.size());
    ObjectValue bookkeeping = format2 ? changed(before.bookkeeping()) : before.bookkeeping();
    return new State(entry.mark(), history, lifetime, before.origin(), log, bookkeeping);
  }

  private History steps(History history) {
    for (int left = in.items(); left > 0; left--) {
      Context previous = history.head();
      Revision revision = new Revision(previous.version() + 1, in.fixed());
      Instant time = Instant.ofEpochMilli(previous.insertedAt().toEpochMilli() + in.signed());
      long weight = in.count(1L << 40);
      ObjectValue data = changed(ObjectValue.of(previous));
      stored = stored.plus(weight, time.toEpochMilli());
      history = history.append(Context.of(id, revision, data, time), weight, rules);
    }
    return history;
  }

  private ObjectValue changed(ObjectValue object) {
    for (int changes = in.items(); changes > 0; changes--) {
      object = Paths.apply(object, change());
    }
    return object;
  }

  private Change change() {
    Change.Action action = in.oneOf(Format.ACTIONS);
    int depth = (int) in.count(Limits.MAX_DEPTH);
    Pointer pointer = Pointer.ROOT;
    for (int i = 0; i < depth; i++) {
      pointer = pointer.child(in.key());
    }
    Object value = action == Change.Action.REMOVED ? null : in.value(Limits.MAX_DEPTH - depth);
    return new Change(action, pointer, null, value);
  }
}
