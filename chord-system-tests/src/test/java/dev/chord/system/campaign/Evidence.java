package dev.chord.system.campaign;

import dev.chord.system.campaign.Model.Doc;
import dev.chord.system.campaign.Step.Kind;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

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

  private final Set<Content> seen = new HashSet<>();
  private final Map<Content, BitSet> neededBy = new HashMap<>();
  private final Map<Integer, BitSet> writtenBy = new HashMap<>();

  Evidence(List<Call> calls) {
    for (int index = 0; index < calls.size(); index++) {
      Call call = calls.get(index);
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

  /** Returns whether a call that is not done needs a content that is now gone for good. */
  boolean strands(Doc before, Doc after, Doc saved, BitSet done) {
    if (before == null || isAlike(before, after) || isAlike(before, saved)) {
      return false;
    }
    return isOpen(neededBy.get(new Content(before)), done)
        && !isOpen(writtenBy.get(before.log().get(before.log().size() - 1)), done);
  }

  private static boolean isAlike(Doc doc, Doc other) {
    return other != null && doc.version() == other.version() && doc.log().equals(other.log());
  }

  private static boolean isOpen(BitSet calls, BitSet done) {
    return calls != null && calls.stream().anyMatch(index -> !done.get(index));
  }
}
