package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The races with Lettuce's I/O thread, which no server can bring about at will. */
class RequestTest {
  private static final Deadline PASSED = Deadline.after(Duration.ZERO);

  private final Request request = Request.of(CommandType.DEL, "key");

  @Test
  void aRequestThatTimedOutInAQueueIsNeverSent() {
    assertThat(request.await(PASSED)).isInstanceOf(Reply.Unsent.class);
    assertThat(encoded()).contains("PING").doesNotContain("DEL");
  }

  @Test
  void aRequestThatTimedOutAfterLeavingIsLost() {
    assertThat(encoded()).contains("DEL");
    assertThat(request.await(PASSED)).isInstanceOf(Reply.Lost.class);
  }

  @Test
  void aResendIsHarmlessAndItsReplyIsNotTakenForTheAnswer() {
    assertThat(encoded()).contains("DEL");
    assertThat(encoded()).contains("PING").doesNotContain("DEL");
    request.future().complete();

    assertThat(request.await(PASSED)).isInstanceOf(Reply.Lost.class);
  }

  private String encoded() {
    ByteBuf buffer = Unpooled.buffer();
    request.future().encode(buffer);
    return buffer.toString(US_ASCII);
  }
}
