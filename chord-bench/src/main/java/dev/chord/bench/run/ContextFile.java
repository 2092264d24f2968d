package dev.chord.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Chord;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.bench.Workload;
import dev.chord.bench.workload.UserDocument;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * The file of {@code --context}, read and checked before anything starts.
 *
 * @param name its name without the folder
 * @param json its object, as compact JSON
 */
record ContextFile(String name, String json, boolean hasList) {
  /** Chord's default limit for a context. */
  private static final long LARGEST = 16 << 20;

  /** Reads a file, or throws an {@link InvalidInputException} that says why it will not do. */
  static ContextFile read(Path file) {
    if (Files.isDirectory(file)) {
      throw refusal(file, "It is a folder");
    }
    try (InputStream in = Files.newInputStream(file);
        Chord chord = Chord.open("memory:")) {
      String json = Json.write(Json.parseObject(in, LARGEST));
      UserDocument document = new UserDocument(json);
      // Chord's other limits are then met here, and not in the middle of a run.
      chord.set("context", document.after(0));
      return new ContextFile(
          String.valueOf(file.getFileName()), json, document.longestList(1).isPresent());
    } catch (NoSuchFileException e) {
      throw refusal(file, "There is no such file");
    } catch (AccessDeniedException e) {
      throw refusal(file, "There is no permission to read it");
    } catch (IOException | ChordException e) {
      throw refusal(file, withRemedy(String.valueOf(e.getMessage())));
    }
  }

  private static String withRemedy(String cause) {
    if (cause.contains("neither UTF-8")) {
      return cause + "; save it as UTF-8";
    }
    return cause.contains("must be an object")
        ? cause + "; put it under a key, as in {\"items\": [1, 2]}"
        : cause;
  }

  private static InvalidInputException refusal(Path file, String cause) {
    return new InvalidInputException(("--context " + file + ": " + cause).replaceAll("\\R", " "));
  }

  boolean fits(Workload workload) {
    return workload.takesAnyDocument() && (hasList || !workload.name().equals("append"));
  }

  int bytes() {
    return json.getBytes(UTF_8).length;
  }
}
