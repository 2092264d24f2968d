package dev.chord.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DeltaTest {

  static Context context(long version, String json) {
    Map<String, Object> data = Json.parseObject(json.replace('\'', '"'));
    return Context.of("c", new Revision(version, version), data, Instant.ofEpochMilli(7500));
  }

  static Delta delta(String before, String after) {
    return Delta.between(context(1, before), context(2, after));
  }

  private static String text(Object formatted) {
    return Json.write(formatted).replace('"', '\'');
  }

  @Test
  void nestedHasOneEntryForAnEmptyObjectARemovedObjectAndAList() {
    Delta delta = delta("{'gone':{'a':1},'list':[1,2]}", "{'empty':{},'list':[1,3],'new':{'x':1}}");
    assertThat(text(DeltaFormatters.nested().format(delta)))
        .isEqualTo(
            "{'empty':{'action':'added','value':{}},"
                + "'gone':{'action':'removed','old_value':{'a':1}},"
                + "'list':{'action':'modified','old_value':[1,2],'value':[1,3]},"
                + "'new':{'x':{'action':'added','value':1}}}");
  }

  @Test
  void jsonPatchEscapesKeysAndEditsListsByElement() {
    Delta delta = delta("{'a/b':[1,2,3],'~':1}", "{'a/b':[2,3,null]}");
    assertThat(text(DeltaFormatters.jsonPatch().format(delta)))
        .isEqualTo(
            "[{'op':'remove','path':'/a~1b/0'},{'op':'add','path':'/a~1b/2','value':null},"
                + "{'op':'remove','path':'/~0'}]");
  }

  @Test
  void mergePatchRefusesWhatItCannotSay() {
    DeltaFormatter<Map<String, Object>> format = DeltaFormatters.mergePatch();
    assertThat(text(format.format(delta("{'a':1,'b':2,'n':null}", "{'b':{},'l':[null],'n':null}"))))
        .isEqualTo("{'a':null,'b':{},'l':[null]}");
    assertThatThrownBy(() -> format.format(delta("{}", "{'a':{'b':null}}")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("/a/b");
  }

  @Test
  void anEnvelopeGivesSecondsOrMilliseconds() {
    Envelope envelope = DeltaFormatters.envelope(DeltaFormatters.mergePatch());
    assertThat(text(envelope.format(delta("{}", "{'a':1}"))))
        .isEqualTo(
            "{'context_id':'c','version':2,'revision':'2-2','inserted_at':7,'delta':{'a':1}}");
    assertThat(text(envelope.withMillis().format(context(1, "{}"))))
        .isEqualTo(
            "{'context_id':'c','version':1,'revision':'1-1','inserted_at':7500,'context':{}}");
  }

  @Test
  void appliesToOtherDataOnlyWhereTheOldValuesAgree() {
    Delta delta = delta("{'a':1}", "{'a':2,'b':3}");
    assertThat(delta.applyTo(Map.of("a", 1L, "c", 4))).isEqualTo(Map.of("a", 2, "b", 3, "c", 4));
    for (Map<String, ?> other : List.of(Map.of("a", 5), Map.of("a", 1, "b", 0))) {
      assertThatThrownBy(() -> delta.applyTo(other)).isInstanceOf(ConditionFailedException.class);
    }
  }

  @Test
  void theTextOfAContextOrDeltaHoldsNoData() {
    Delta delta = delta("{'a':'secret'}", "{'a':'hidden'}");
    assertThat(new Commit(context(2, "{'a':'hidden'}"), delta).toString())
        .contains("2-2")
        .doesNotContain("secret", "hidden");
  }
}
