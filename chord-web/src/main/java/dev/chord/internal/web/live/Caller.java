package dev.chord.internal.web.live;

import java.security.Principal;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Who opened a connection.
 *
 * @param signedOut whether the session has ended since; asked before every frame, so it is cheap
 */
public record Caller(@Nullable Principal user, BooleanSupplier signedOut) {
  boolean isNamed(String name) {
    return user != null && name.equals(user.getName());
  }
}
