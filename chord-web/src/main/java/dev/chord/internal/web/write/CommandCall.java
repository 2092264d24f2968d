package dev.chord.internal.web.write;

import dev.chord.api.InvalidInputException;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.web.Call;
import java.security.Principal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One run of a command. */
record CommandCall(
    Permit permit, Map<String, @Nullable Object> data, Map<String, @Nullable Object> args)
    implements Call {
  @Override
  public Principal user() {
    Principal user = permit.user();
    if (user == null) {
      throw permit.refusal("run this command");
    }
    return user;
  }

  @Override
  public String contextId() {
    return permit.contextId();
  }

  @Override
  public <T> T data(Class<T> type) {
    try {
      return read(data, type);
    } catch (InvalidInputException e) {
      throw Problem.faultOf("Reading a command's data as " + type.getName(), e);
    }
  }

  @Override
  public <T> T args(Class<T> type) {
    try {
      return read(args, type);
    } catch (InvalidInputException e) {
      throw new Problem(ProblemType.BAD_REQUEST, "The arguments are wrong: " + e.getMessage());
    }
  }

  /** Converts with the application's mapper. */
  private <T> T read(Object value, Class<T> type) {
    return type.cast(permit.lens().binding().read(value, type));
  }

  /** Leaves out the data, so it is safe to log. */
  @Override
  public String toString() {
    return "Call";
  }
}
