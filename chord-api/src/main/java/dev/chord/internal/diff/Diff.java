package dev.chord.internal.diff;

import dev.chord.api.Change;
import dev.chord.api.Delta;
import dev.chord.api.Pointer;
import dev.chord.internal.value.Leaves;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The changes from one object to another. They depend on the two values alone; shared structure
 * only makes finding them cheap. They are listed in the order in which they apply.
 */
public sealed class Diff extends AbstractList<Change> {
  /** Most diffs have one change, and need no list. */
  private @Nullable Change first;

  private @Nullable List<Change> more;

  /** Roughly the memory that the new value spends on what the old one has too. */
  private int duplicated;

  /** What the segments of the current path, and the changes so far, count in {@link #weight}. */
  private int pathWeight;

  /** Like the other counts it stops at 2 GB, far past any limit: each write allocates them. */
  private int weight = 64;

  /** Made at the first list. */
  private @Nullable ListBudget budget;

  private Diff() {}

  /** Does not look inside values. */
  private static final class ByKey extends Diff {}

  /** Compares two objects, down to their leaves. */
  public static Diff of(ObjectValue before, ObjectValue after) {
    Diff diff = new Diff();
    diff.objects(Pointer.ROOT, before.root, after.root);
    return diff;
  }

  /** Returns one change for each key whose value differs. */
  public static List<Change> byKey(ObjectValue before, ObjectValue after) {
    Diff diff = new ByKey();
    diff.objects(Pointer.ROOT, before.root, after.root);
    return diff;
  }

  /** Returns a delta's changes, with what else was learnt in finding them. */
  public static Diff of(Delta delta) {
    return (Diff) delta.changes();
  }

  @Override
  public int size() {
    return more != null ? more.size() : first == null ? 0 : 1;
  }

  @Override
  public Change get(int index) {
    Objects.checkIndex(index, size());
    return more != null ? more.get(index) : Objects.requireNonNull(first);
  }

  /** Returns the size of the old and new values and the paths, with a little for each change. */
  public long weight() {
    return weight;
  }

  /** Returns whether applying the changes to the old value would share much more with it. */
  public boolean sharesPoorly() {
    return duplicated > 2048 + 512L * Math.max(1, size());
  }

  @SuppressWarnings("ReferenceEquality")
  private void objects(Pointer at, Node a, Node b) {
    if (a == b) {
      return;
    } else if (a.keys != b.keys) {
      reshaped(at, List.of(a), List.of(b));
      return;
    }
    @Nullable Object[] olds = a.slots;
    @Nullable Object[] news = b.slots;
    for (int i = nextChange(olds, news, 0); i < olds.length; i = nextChange(olds, news, i + 1)) {
      if (a.height > 0) {
        objects(at, a.child(i), b.child(i));
      } else {
        values(at, a.keys[i], olds[i], news[i]);
      }
    }
  }

  /** A loop of its own, since one without calls compiles to far tighter code. */
  private static int nextChange(@Nullable Object[] olds, @Nullable Object[] news, int from) {
    while (from < olds.length && olds[from] == news[from]) {
      from++;
    }
    return from;
  }

  /** Goes down level by level, dropping the chunks that both sides have; then merges by key. */
  private void reshaped(Pointer at, List<Node> left, List<Node> right) {
    while (Node.height(left) > 0 || Node.height(right) > 0) {
      int level = Math.max(Node.height(left), Node.height(right));
      List<Node> a = Node.height(left) == level ? Node.children(left) : left;
      List<Node> b = Node.height(right) == level ? Node.children(right) : right;
      left = without(a, b);
      right = without(b, a);
    }
    Leaves a = new Leaves(left);
    Leaves b = new Leaves(right);
    while (a.hasMore() || b.hasMore()) {
      int order = a.compareKeys(b);
      if (order < 0) {
        removed(at, a.key(), a.take());
      } else if (order > 0) {
        added(at, b.key(), b.take());
      } else {
        String key = a.key();
        Object old = a.take();
        Object value = b.take();
        duplicated = plus(duplicated, 8);
        if (old != value) {
          values(at, key, old, value);
        }
      }
    }
  }

  private static List<Node> without(List<Node> nodes, List<Node> others) {
    List<Node> rest = new ArrayList<>();
    int next = 0;
    for (Node node : nodes) {
      while (next < others.size() && others.get(next) != node && isBefore(others.get(next), node)) {
        next++;
      }
      if (next < others.size() && others.get(next) == node) {
        next++;
      } else if (node.count > 0) {
        rest.add(node);
      }
    }
    return rest;
  }

  private static boolean isBefore(Node a, Node b) {
    return a.count == 0 || (b.count > 0 && a.keys[0].compareTo(b.keys[0]) < 0);
  }

  void values(Pointer parent, String key, @Nullable Object old, @Nullable Object value) {
    pathWeight += 2 + key.length();
    boolean deep = !(this instanceof ByKey);
    if (deep && old instanceof ObjectValue a && value instanceof ObjectValue b) {
      objects(parent.child(key), a.root, b.root);
    } else if (deep && old instanceof ListValue a && value instanceof ListValue b) {
      lists(parent.child(key), a, b);
    } else if (!same(old, value)) {
      modified(parent.child(key), old, value);
    }
    pathWeight -= 2 + key.length();
  }

  private void lists(Pointer at, ListValue before, ListValue after) {
    if (before.root == after.root) {
      return;
    }
    ListBudget spent = budget == null ? new ListBudget() : budget;
    budget = spent;
    int oldSize = size();
    int oldDuplicated = duplicated;
    int oldWeight = weight;
    long oldFraming = spent.framing;
    long oldValues = spent.values;
    spent.depth++;
    boolean patched = new ListDiff(this, spent, at, before, after).patch();
    spent.depth--;
    if (!patched) {
      keepFirst(oldSize);
      duplicated = oldDuplicated;
      weight = oldWeight;
      spent.framing = oldFraming;
      spent.values = oldValues;
      modified(at, before, after);
    }
  }

  private void keepFirst(int changes) {
    if (changes == 0) {
      first = null;
      more = null;
    } else if (more != null) {
      more.subList(changes, more.size()).clear();
    }
  }

  private static int plus(int count, long more) {
    return (int) Math.min(count + more, Integer.MAX_VALUE);
  }

  boolean same(@Nullable Object old, @Nullable Object value) {
    if (old == value) {
      duplicated = plus(duplicated, 4);
      return true;
    } else if (Values.equal(old, value)) {
      duplicated = plus(duplicated, 16 + Values.size(value));
      return true;
    }
    return false;
  }

  void added(Pointer parent, String key, @Nullable Object value) {
    weight = plus(weight, 2L + key.length());
    append(new Change(Change.Action.ADDED, parent.child(key), null, value));
  }

  void removed(Pointer parent, String key, @Nullable Object old) {
    weight = plus(weight, 2L + key.length());
    append(new Change(Change.Action.REMOVED, parent.child(key), old, null));
  }

  private void modified(Pointer at, @Nullable Object old, @Nullable Object value) {
    append(new Change(Change.Action.MODIFIED, at, old, value));
  }

  private void append(Change change) {
    long values = Values.size(change.oldValue()) + Values.size(change.value());
    weight = plus(weight, values + pathWeight + 48);
    if (budget != null && budget.depth > 0) {
      budget.count(change);
    }
    if (first == null) {
      first = change;
      return;
    } else if (more == null) {
      more = new ArrayList<>(16);
      more.add(first);
    }
    more.add(change);
  }
}
