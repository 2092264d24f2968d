package dev.chord;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreException;
import dev.chord.fixture.ByteStore;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A plugin whose back end fails as it is closed. */
class StoreClosingTest {
  private static final String RAW = "The file is gone";

  public static final class Provider implements StoreProvider {
    @Override
    public Set<String> schemes() {
      return Set.of("brittle");
    }

    @Override
    public Store open(StoreUri uri, Deadline deadline) {
      return new ByteStore() {
        @Override
        public void close() {
          throw new IllegalStateException(RAW);
        }
      };
    }
  }

  @Test
  void theBackEndsExceptionIsOnlyTheCause(@TempDir Path folder) throws IOException {
    Path services = Files.createDirectories(folder.resolve("META-INF/services"));
    Files.writeString(services.resolve(StoreProvider.class.getName()), Provider.class.getName());
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader plugin = new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(plugin);
      Chord chord = Chord.open("brittle:");

      assertThatThrownBy(chord::close)
          .isInstanceOf(StoreException.class)
          .cause()
          .isInstanceOf(IllegalStateException.class)
          .hasMessage(RAW);
      chord.close();
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
