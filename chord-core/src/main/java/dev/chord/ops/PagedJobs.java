package dev.chord.ops;

import dev.chord.engine.Batches;
import dev.chord.engine.Engine;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Collects writes, and commits them whenever they fill a page. */
final class PagedJobs<T> {
  private final Engine engine;
  private final Consumer<Batches.Job<T>> done;
  private final List<Batches.Job<T>> jobs = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();
  private long bytes;

  PagedJobs(Engine engine, Consumer<Batches.Job<T>> done) {
    this.engine = engine;
    this.done = done;
  }

  void add(Batches.Job<T> job, long size) {
    if (jobs.size() == Pages.MAX_LENGTH
        || bytes + size > Pages.MAX_BYTES
        || ids.contains(job.id())) {
      flush();
    }
    jobs.add(job);
    ids.add(job.id());
    bytes += size;
  }

  void flush() {
    engine.batches.run(jobs);
    jobs.forEach(done);
    jobs.clear();
    ids.clear();
    bytes = 0;
  }
}
