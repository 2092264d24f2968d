package dev.chord.system.campaign;

import dev.chord.system.campaign.Model.Doc;
import dev.chord.system.campaign.Step.Kind;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a group's answers give away beforehand. It spares the {@link Search} its dead ends. */
final class Evidence {
  private static final List<Integer> UNSEEN = List.of(0);

  private record Content(long version, List<Integer> log) {
    Content(Doc doc) {
      this(doc.version(), doc.log());
    }

    Content previous() {
      return new Content(version - 1, log.subList(0, log.size() - 1));
    }
  }

  private final List<Call> calls;
  private final BitSet rollbacks = new BitSet();
  private final Set<Content> seen = new HashSet<>();
  private final Map<Content, BitSet> neededBy = new HashMap<>();
  private final Map<Integer, BitSet> writtenBy = new HashMap<>();

  Evidence(List<Call> calls) {
    this.calls = calls;
    for (int index = 0; index < calls.size(); index++) {
      Call call = calls.get(index);
      rollbacks.set(index, call.steps().isEmpty());
      for (int i = 0; i < call.steps().size(); i++) {
        Step step = call.steps().get(i);
        writtenBy.computeIfAbsent(step.token(), unused -> new BitSet()).set(index);
        Seen answer = call.answers().get(i).seen();
        if (answer == null) {
          continue;
        }
        Content content = new Content(answer.revision().version(), answer.log());
        if (step.kind() != Kind.SET) {
          Content needed = step.token() == 0 ? content : content.previous();
          neededBy.computeIfAbsent(needed, unused -> new BitSet()).set(index);
        }
        while (!content.log().isEmpty() && seen.add(content)) {
          content = content.previous();
        }
      }
    }
  }

  /** Makes all logs that nobody saw one, since no answer can depend on their order. */
  Doc blur(Doc doc) {
    return doc == null || seen.contains(new Content(doc))
        ? doc
        : new Doc(doc.version(), doc.stamp(), UNSEEN, doc.life());
  }

  /** Returns whether a call that is not done needs a content that cannot be back in time. */
  boolean strands(Doc before, Doc after, Doc saved, BitSet doneBefore, BitSet done) {
    if (before == null || isAlike(before, after)) {
      return false;
    }
    // Only a rollback brings a content back: as its copy, or by letting its write happen again.
    long rollback =
        open(rollbacks, doneBefore)
            .mapToLong(call -> call.end().tick())
            .findFirst()
            .orElse(Long.MAX_VALUE);
    BitSet writers = writtenBy.get(before.log().get(before.log().size() - 1));
    return open(neededBy.get(new Content(before)), done)
        .anyMatch(
            call ->
                !outlasts(call, rollback)
                    || !(isAlike(before, saved)
                        || open(writers, done).anyMatch(writer -> outlasts(writer, rollback))));
  }

  private static boolean outlasts(Call call, long tick) {
    return call.end().tick() > tick;
  }

  static boolean isAlike(Doc doc, Doc other) {
    return (doc == null || other == null)
        ? (doc == null && other == null)
        : (doc.version() == other.version() && doc.log().equals(other.log()));
  }

  private Stream<Call> open(BitSet indexes, BitSet done) {
    return indexes == null
        ? Stream.empty()
        : indexes.stream().filter(index -> !done.get(index)).mapToObj(calls::get);
  }
}
