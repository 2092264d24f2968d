package com.example.cards;

import dev.chord.Edit;
import dev.chord.api.Pointer;
import dev.chord.web.Access;
import dev.chord.web.AccessPolicy;
import dev.chord.web.Command;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;

/** Who may log in, what each player may see and do, and the two moves. */
@SpringBootApplication
public class Cards {
  record Move(String card) {}

  public static void main(String[] args) {
    SpringApplication.run(Cards.class, args);
  }

  /** Spring Security's defaults do the rest: every request needs a log-in, by a form. */
  @Bean
  UserDetailsService players() {
    return new InMemoryUserDetailsManager(
        Game.PLAYERS.stream()
            .map(name -> User.withUsername(name).password("{noop}cards").build())
            .toList());
  }

  @Bean
  AccessPolicy policy() {
    return (user, id) -> {
      if (user == null || !id.equals("table")) {
        return Access.none();
      }
      String player = user.getName();
      return Access.read()
          .view("player:" + player, table -> seenBy(player, table))
          .commands("deal", "play")
          .presence(Pointer.of("online", player).toString());
    };
  }

  /** Shows a player's own cards, and of the other's only how many there are. */
  private static Map<String, Object> seenBy(String player, Map<String, Object> table) {
    Map<String, Object> seen = new HashMap<>(table);
    seen.put("you", player);
    if (seen.remove("hands") instanceof Map<?, ?> hands) {
      seen.put("hand", hands.get(player));
      seen.put("otherCards", ((List<?>) hands.get(Game.other(player))).size());
    }
    return seen;
  }

  @Bean
  Command deal() {
    return call -> Edit.update(call.data(Game.class).deal(call.user().getName())).orCreate();
  }

  @Bean
  Command play() {
    return call ->
        Edit.update(
            call.data(Game.class).play(call.user().getName(), call.args(Move.class).card()));
  }
}
