package dev.chord.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.Members;
import dev.chord.internal.state.State;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.time.InstantSource;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;

/** Streams all contexts to a file beside the target, which then takes the target's name. */
public record DumpWriter(Pages.Source source, InstantSource clock) {

  public long dump(Path file) {
    try {
      boolean exists = Files.exists(file);
      if (exists && !Files.isRegularFile(file)) {
        throw new InvalidInputException("Cannot dump to " + file + ": it is not a regular file");
      }
      Path target = exists ? file.toRealPath() : file.toAbsolutePath();
      Path folder = target.getParent();
      if (folder == null || !Files.isDirectory(folder)) {
        throw new InvalidInputException("Cannot dump to " + file + ": its folder does not exist");
      }
      Path partial = Files.createTempFile(folder, ".chord-", ".partial");
      try {
        long count = write(partial, file.toString().toLowerCase(Locale.ROOT).endsWith(".gz"));
        if (exists && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
          Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(target));
        }
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        syncFolder(folder);
        return count;
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (IOException e) {
      throw new ChordException("Cannot dump to " + file + ": " + e, e);
    }
  }

  private long write(Path file, boolean compress) throws IOException {
    DumpFormat format = new DumpFormat();
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE);
        OutputStream raw = Channels.newOutputStream(channel);
        OutputStream packed = compress ? new GZIPOutputStream(raw, 1 << 16) : raw) {
      OutputStream out = new BufferedOutputStream(packed, 1 << 16);
      writeLine(out, DumpFormat.header(clock.millis()));
      for (Pages pages = source.scan("", id -> true); pages.hasNext(); ) {
        for (Pages.Item item : pages.next()) {
          State state = item.live(clock);
          if (state != null) {
            Lifetime lifetime = state.lifetime();
            writeLine(
                out, format.line(new DumpFormat.Saved(Members.strippedFrom(state), lifetime)));
          }
        }
      }
      writeLine(out, format.trailer());
      out.flush();
      if (packed instanceof GZIPOutputStream gzip) {
        gzip.finish();
      }
      channel.force(true);
    }
    return format.contexts();
  }

  private static void writeLine(OutputStream out, String line) throws IOException {
    out.write(line.getBytes(UTF_8));
    out.write('\n');
  }

  /** Makes the rename durable, where the platform lets a folder be opened. */
  private static void syncFolder(Path folder) {
    try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException e) {
      Logs.debug("The dump's folder was not synced", e);
    }
  }
}
