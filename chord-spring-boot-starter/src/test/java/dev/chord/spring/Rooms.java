package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Delta;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.web.RefusedException;
import java.util.concurrent.CompletableFuture;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;

/** A controller that is the same in MVC and WebFlux. */
@RestController
class Rooms {
  record Topic(String longName) {}

  private final Chord chord;

  Rooms(Chord chord) {
    this.chord = chord;
  }

  @PutMapping("/rooms/{id}")
  Context set(@PathVariable String id, @RequestBody Topic topic) {
    return chord.set(id, topic).context();
  }

  @PatchMapping("/rooms/{id}")
  CompletableFuture<Commit> patch(@PathVariable String id, @RequestBody String patch) {
    return chord.async().write(id, Edit.patch(patch));
  }

  @PostMapping("/rooms/{id}")
  Delta count(@PathVariable String id, @RequestHeader("If-Match") Revision revision) {
    return chord.async().write(id, Edit.put("/count", 1).ifRevision(revision)).join().delta();
  }

  @GetMapping("/rooms/{id}")
  CompletableFuture<Sync> sync(
      @PathVariable String id, @RequestParam(required = false) Revision from) {
    return chord.async().sync(id, from);
  }

  @GetMapping("/fail/{kind}")
  void fail(@PathVariable String kind) {
    throw switch (kind) {
      case "down" -> new StoreUnavailableException("secret-host is down");
      case "unknown" -> new OutcomeUnknownException("secret-host went away");
      case "broken" -> new StoreException("secret-host is full");
      case "refused" -> new RefusedException("Not your turn");
      case "handled" -> new KeyNotFoundException("no key");
      default -> new IllegalStateException(new ContextNotFoundException("a"));
    };
  }

  @RestControllerAdvice
  static class Advice {
    @ExceptionHandler
    ResponseEntity<String> handle(KeyNotFoundException e) {
      return ResponseEntity.status(410).body("ours");
    }
  }
}
