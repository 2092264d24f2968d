package dev.chord.internal.bulk;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Collects writes, and commits them whenever they fill a page. */
public final class PagedJobs<T> {
  private final BulkWrites bulk;
  private final Consumer<BulkWrites.Job<T>> done;
  private final List<BulkWrites.Job<T>> jobs = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();
  private long bytes;

  public PagedJobs(BulkWrites bulk, Consumer<BulkWrites.Job<T>> done) {
    this.bulk = bulk;
    this.done = done;
  }

  public void add(BulkWrites.Job<T> job, long size) {
    if (jobs.size() == Pages.MAX_LENGTH
        || bytes + size > Pages.MAX_BYTES
        || ids.contains(job.id())) {
      flush();
    }
    jobs.add(job);
    ids.add(job.id());
    bytes += size;
  }

  public void flush() {
    bulk.run(jobs);
    jobs.forEach(done);
    jobs.clear();
    ids.clear();
    bytes = 0;
  }
}
