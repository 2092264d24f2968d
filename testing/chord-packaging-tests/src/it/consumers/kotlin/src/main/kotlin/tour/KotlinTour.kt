package tour

import com.fasterxml.jackson.module.kotlin.jacksonObjectMapper
import dev.chord.Chord
import dev.chord.Edit
import dev.chord.api.TypeRef

data class Player(val nickName: String, val score: Int = 0)

fun main() {
  val chord = Chord.builder().mapper(jacksonObjectMapper()).build()
  chord.set("player:1", Player("Ann"))
  chord.write("player:1", Edit.modify(Player::class.java) { it.copy(score = it.score + 1) })
  check(chord.get("player:1").get().`as`(Player::class.java) == Player("Ann", 1))
  chord.close()

  for (mapper in listOf(jacksonObjectMapper(), tools.jackson.module.kotlin.jacksonObjectMapper())) {
    Chord.builder().mapper(mapper).build().use { own ->
      val players = object : TypeRef<List<Player>>() {}
      own.mergePatch("teams", """{"red":[{"nickName":"Bo","hat":true}]}""")
      own.write("teams", Edit.modify("/red", players) { all -> all.map { it.copy(score = 2) } })
      check(own.get("teams").get().at("/red/0/hat", Any::class.java).get() == true)
      own.write("teams", Edit.remove("/red/0/hat"))
      val teams = own.asMap("teams", players)
      teams["blue"] = listOf(Player("Cy"))
      check(teams == mapOf("red" to listOf(Player("Bo", 2)), "blue" to listOf(Player("Cy", 0))))
    }
  }
  println("The tour is complete")
}
