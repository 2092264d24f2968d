package dev.chord.store.chronicle;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Copies a map that is in use, to back it up or to close the gaps between its records.
 *
 * <p>The segments are copied one by one, while a {@link Mirror} repeats each write in the copy.
 * After the last segment the two maps are equal, and stay so. The mirror is then stopped at a
 * moment when no write is half done. One copy is made at a time.
 */
final class LiveCopier {
  private final OpenMap source;
  private final @Nullable MapFile file;

  LiveCopier(OpenMap source, @Nullable MapFile file) {
    this.source = source;
    this.file = file;
  }

  @SuppressWarnings("try") // The lock is only held.
  synchronized void backup(Path target) throws IOException {
    try (LockedFile lock = MapFile.lock(target);
        DraftFile draft = new DraftFile(target, "back up to", source.size)) {
      copy(draft.startEmpty(file == null ? target : file.path()), () -> {}, () -> {});
      draft.finish();
      draft.moveIntoPlace();
    }
  }

  /** Replaces the map with a copy, in which the records lie without gaps. */
  synchronized void defragment() throws IOException {
    if (file != null) {
      defragment(file);
    } else {
      try (Records copy = Records.inMemory(source.size)) {
        copy(copy, () -> {}, () -> source.records.exchangeMaps(copy));
      }
    }
  }

  private void defragment(MapFile live) throws IOException {
    // Once the store is closed, the draft's path is not this process's to use.
    source.whilePaused(live::checkInPlace);
    try (DraftFile draft = new DraftFile(live.path(), "defragment", source.size)) {
      Records copy = draft.startEmpty(live.path());
      copy(
          copy,
          () -> {
            // What is on disk by now does not lengthen the pause.
            live.force();
            copy.writeBack();
          },
          () -> {
            draft.finish();
            try {
              live.switchTo(draft);
            } finally {
              if (!source.records.isOpen()) {
                source.closeStripes();
              }
            }
          });
    }
  }

  private void copy(Records target, OpenMap.FileWork beforePause, OpenMap.FileWork inPause)
      throws IOException {
    Mirror mirror = new Mirror(target);
    source.records.mirrorTo(mirror);
    try {
      for (int segment = 0; segment < target.segments(); segment++) {
        // Any stripe will do: it ends the copying if the store is closed.
        LockStripe stripe = source.stripe(segment % LockStripe.COUNT);
        stripe.lock(OpenMap.NO_DEADLINE);
        try {
          source.records.copySegmentTo(target, segment);
        } finally {
          stripe.unlock();
        }
      }
      beforePause.run();
      source.whilePaused(
          () -> {
            mirror.stop();
            mirror.checkComplete();
            inPause.run();
          });
    } finally {
      mirror.stop();
      source.records.mirrorTo(null);
    }
  }

  /** Runs the work once no copy is under way. A copy fails soon after the stripes are closed. */
  synchronized void whenIdle(Runnable work) {
    work.run();
  }
}
