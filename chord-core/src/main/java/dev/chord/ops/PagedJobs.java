package dev.chord.ops;

import dev.chord.engine.Batches;
import dev.chord.engine.Engine;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** Collects writes, and commits them whenever they fill a page. */
final class PagedJobs<T> {
  private final Engine engine;
  private final BiConsumer<String, T> results;
  private final List<Batches.Job<T>> jobs = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();
  private long bytes;

  PagedJobs(Engine engine, BiConsumer<String, T> results) {
    this.engine = engine;
    this.results = results;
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
    jobs.forEach(job -> results.accept(job.id(), job.result()));
    jobs.clear();
    ids.clear();
    bytes = 0;
  }
}
