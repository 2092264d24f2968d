package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import java.io.IOException;

/** Plain JSON that any mapper writes as it is, whatever it does to names, nulls and numbers. */
public class Verbatim implements JsonSerializable {
  private final Object json;

  Verbatim(Object json) {
    this.json = json;
  }

  public static Object of(Object json) {
    return Jacksons.HAS_3 ? Jackson3.verbatim(json) : new Verbatim(json);
  }

  @Override
  public void serialize(JsonGenerator out, SerializerProvider provider) throws IOException {
    Jackson2.writeAsItIs(json, out);
  }

  @Override
  public void serializeWithType(JsonGenerator out, SerializerProvider provider, TypeSerializer ids)
      throws IOException {
    serialize(out, provider);
  }
}
