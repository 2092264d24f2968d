package com.example.cards;

import dev.chord.web.RefusedException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The rules. Each player gets five cards, and plays one to each trick. The higher rank takes the
 * trick, or the lead if they are equal, and its player leads the next.
 *
 * @param turn who is to play; null while no game is on
 * @param trick the cards on the table, in the order played
 */
record Game(
    Map<String, List<String>> hands, String turn, List<String> trick, Map<String, Integer> tricks) {
  static final List<String> PLAYERS = List.of("north", "south");

  private static final List<String> RANKS = List.of("7", "8", "9", "10", "J", "Q", "K", "A");
  private static final SecureRandom RANDOM = new SecureRandom();

  static String other(String player) {
    return PLAYERS.get(1 - PLAYERS.indexOf(player));
  }

  Game deal(String dealer) {
    if (turn != null) {
      throw new RefusedException("Finish this game first");
    }
    List<String> deck = new ArrayList<>();
    for (String suit : List.of("♣", "♦", "♥", "♠")) {
      RANKS.forEach(rank -> deck.add(rank + suit));
    }
    Collections.shuffle(deck, RANDOM);
    String first = other(dealer);
    return new Game(
        Map.of(dealer, deck.subList(0, 5), first, deck.subList(5, 10)),
        first,
        List.of(),
        Map.of(dealer, 0, first, 0));
  }

  Game play(String player, String card) {
    if (!player.equals(turn)) {
      throw new RefusedException("It is not your turn");
    }
    List<String> hand = new ArrayList<>(hands.get(player));
    if (!hand.remove(card)) {
      throw new RefusedException("You do not hold that card");
    }
    String other = other(player);
    Map<String, List<String>> left = Map.of(player, hand, other, hands.get(other));
    if (trick.size() != 1) {
      return new Game(left, other, List.of(card), tricks);
    }
    String lead = trick.get(0);
    String winner = rank(card) > rank(lead) ? player : other;
    Map<String, Integer> won = new HashMap<>(tricks);
    won.merge(winner, 1, Integer::sum);
    return new Game(left, hand.isEmpty() ? null : winner, List.of(lead, card), won);
  }

  private static int rank(String card) {
    return RANKS.indexOf(card.substring(0, card.length() - 1));
  }
}
