package dev.chord.internal.backup;

import dev.chord.LoadResult;
import dev.chord.api.ChordException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.bulk.BulkWrites;
import dev.chord.internal.bulk.PagedJobs;
import dev.chord.internal.commit.Removals;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Reads a dump twice through one open file: first to check all of it, then to write. */
public record DumpLoader(
    Calls calls,
    Settings settings,
    BulkWrites bulk,
    Removals removals,
    Path file,
    boolean overwrite) {

  public LoadResult load() {
    if (!Files.isRegularFile(file)) {
      String problem = Files.exists(file) ? "it is not a regular file" : "there is no such file";
      throw new InvalidInputException("Cannot load " + file + ": " + problem);
    }
    try (FileChannel channel = FileChannel.open(file)) {
      read(channel, saved -> {});
      LongAdder loaded = new LongAdder();
      LongAdder skipped = new LongAdder();
      PagedJobs<Boolean> jobs =
          new PagedJobs<>(bulk, job -> (settle(job) ? loaded : skipped).increment());
      read(
          channel,
          saved ->
              jobs.add(
                  new BulkWrites.Job<>(saved.context().id(), draft -> put(draft, saved)),
                  Values.size(saved.context().data())));
      jobs.flush();
      return new LoadResult(loaded.sum(), skipped.sum());
    } catch (IOException e) {
      throw new ChordException("Cannot load " + file + ": " + e, e);
    }
  }

  /** Damage is what a dump is kept for, so it must not stop the load. */
  private boolean settle(BulkWrites.Job<Boolean> job) {
    try {
      return job.result();
    } catch (CorruptDataException damage) {
      if (!overwrite) {
        Logs.warn("The load skips a damaged context, which OVERWRITE would replace", damage);
        return false;
      }
      return removals.replaceDamaged(job.id(), job.operation());
    }
  }

  private boolean put(Draft draft, DumpFormat.Saved saved) {
    if (draft.context() != null && !overwrite) {
      return false;
    }
    draft.replace(saved.context());
    draft.setLifetime(saved.lifetime());
    return true;
  }

  private void read(FileChannel channel, Consumer<DumpFormat.Saved> each) throws IOException {
    Limits limits = settings.rules().limits();
    Limits lineLimits =
        new Limits(limits.bytes() + settings.maxIdBytes() + 1024, limits.depth() + 1);
    DumpFormat format = new DumpFormat();
    LineReader lines = new LineReader();
    try (InputStream in = open(channel)) {
      // Damaged text becomes U+FFFD, which fails the checksum of the very line that holds it.
      lines.open(Parser.decode(in, CodingErrorAction.REPLACE));
      if (!lines.nextLine()) {
        throw new InvalidInputException("The file is empty");
      }
      DumpFormat.checkHeader(parse(lines, lineLimits));
      while (lines.nextLine()) {
        ObjectValue line = parse(lines, lineLimits);
        if (DumpFormat.isTrailer(line)) {
          format.checkTrailer(line);
          if (lines.nextLine()) {
            throw new InvalidInputException("More follows the dump's last line");
          }
          return;
        }
        DumpFormat.Saved saved = format.read(line);
        calls.check(saved.context().id());
        limits.check(ObjectValue.of(saved.context()));
        each.accept(saved);
      }
      throw new InvalidInputException("The dump is cut short: its last line is missing");
    } catch (InvalidInputException e) {
      throw refusal(lines, String.valueOf(e.getMessage()).replace("(line 1, column", "(column"), e);
    } catch (EOFException | ZipException e) {
      throw refusal(lines, "The compressed data is cut short or damaged", e);
    }
  }

  private InvalidInputException refusal(LineReader lines, String problem, Exception cause) {
    return new InvalidInputException(
        "Cannot load " + file + ", line " + lines.number() + ": " + problem, cause);
  }

  private static ObjectValue parse(LineReader lines, Limits limits) throws IOException {
    Object value = Parser.parse(lines, limits);
    if (value instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("A line must be an object, not " + Values.kind(value));
  }

  /** Returns the content from its start, unpacked if it is gzip, whatever the file is called. */
  private static InputStream open(FileChannel channel) throws IOException {
    InputStream leftOpen =
        new FilterInputStream(Channels.newInputStream(channel.position(0))) {
          @Override
          public void close() {}
        };
    InputStream in = new BufferedInputStream(leftOpen, 1 << 16);
    in.mark(2);
    boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
    in.reset();
    return gzip ? new GZIPInputStream(in, 1 << 16) : in;
  }
}
