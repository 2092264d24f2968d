package dev.chord.system.campaign;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One recorded call, whose steps must take effect at one moment between its start and its end.
 *
 * @param answers one for each step
 * @param follows the start of the call that was before it in a mailbox, or 0
 */
record Call(
    String client,
    List<Step> steps,
    Moment start,
    Moment end,
    Status status,
    List<Step.Answer> answers,
    long follows) {

  /**
   * A point in a round.
   *
   * @param tick its place in real time: no two moments have the same
   * @param millis what Chord's clock showed
   */
  record Moment(long tick, long millis) {}

  enum Status {
    ANSWERED,
    /** It threw something that promises that nothing has changed. */
    REFUSED,
    UNKNOWN
  }

  static Call failed(String client, List<Step> steps, Moment start, Moment end, Status status) {
    List<Step.Answer> none = Collections.nCopies(steps.size(), Step.Answer.SILENT);
    return new Call(client, steps, start, end, status, none, 0);
  }

  /** Returns a copy that may take effect once between two ticks, or not at all. */
  Call possible(long from, long to) {
    return failed(
        client,
        steps,
        new Moment(from, start.millis()),
        new Moment(to, Life.NEVER),
        Status.UNKNOWN);
  }

  /** Returns a copy with only the steps for the context at this place in its group. */
  Call partFor(int place) {
    List<Integer> kept =
        IntStream.range(0, steps.size())
            .filter(i -> steps.get(i).slot() % Round.GROUP == place)
            .boxed()
            .toList();
    return new Call(
        client,
        kept.stream().map(steps::get).toList(),
        start,
        end,
        status,
        kept.stream().map(answers::get).toList(),
        follows);
  }

  boolean spans(long tick) {
    return start.tick() < tick && tick < end.tick();
  }

  boolean isRead() {
    return steps.stream().allMatch(Step::isRead);
  }

  boolean changesNothing() {
    return IntStream.range(0, steps.size())
        .allMatch(i -> steps.get(i).isRead() || !answers.get(i).allows(true));
  }

  @Override
  public String toString() {
    return "ticks %d..%d, clock %d..%s, %s: %s -> %s"
        .formatted(
            start.tick(),
            end.tick(),
            start.millis(),
            end.millis() == Life.NEVER ? "" : end.millis(),
            client,
            steps,
            status == Status.ANSWERED ? answers : status);
  }
}
