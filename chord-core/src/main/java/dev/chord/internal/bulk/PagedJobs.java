package dev.chord.internal.bulk;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Collects writes, and commits them whenever they fill a page. */
public final class PagedJobs<T> {
  private final BulkWrites bulk;
  private final Consumer<BulkWrites.Job<T>> done;
  private final Map<String, BulkWrites.Job<T>> jobs = new LinkedHashMap<>();
  private long bytes;

  public PagedJobs(BulkWrites bulk, Consumer<BulkWrites.Job<T>> done) {
    this.bulk = bulk;
    this.done = done;
  }

  public void add(BulkWrites.Job<T> job, long size) {
    if (jobs.size() == Pages.MAX_LENGTH
        || bytes + size > Pages.MAX_BYTES
        || jobs.containsKey(job.id())) {
      flush();
    }
    jobs.put(job.id(), job);
    bytes += size;
  }

  public void flush() {
    bulk.run(List.copyOf(jobs.values()));
    jobs.values().forEach(done);
    jobs.clear();
    bytes = 0;
  }
}
