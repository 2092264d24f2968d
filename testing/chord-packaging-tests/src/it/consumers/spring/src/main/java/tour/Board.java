package tour;

import dev.chord.Edit;
import dev.chord.web.Access;
import dev.chord.web.AccessPolicy;
import dev.chord.web.Command;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication
public class Board {
  public static void main(String[] args) {
    SpringApplication.run(Board.class, args);
  }

  @Bean
  AccessPolicy policy() {
    return (user, id) -> id.equals("board") ? Access.read().commands("vote") : Access.none();
  }

  @Bean
  Command vote() {
    return call -> Edit.increment("/votes", 1).orCreate();
  }
}
