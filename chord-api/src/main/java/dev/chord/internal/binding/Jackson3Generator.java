package dev.chord.internal.binding;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.Base64Variant;
import tools.jackson.core.ErrorReportConfiguration;
import tools.jackson.core.JsonEncoding;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteCapability;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.TreeNode;
import tools.jackson.core.Version;
import tools.jackson.core.base.GeneratorBase;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.io.ContentReference;
import tools.jackson.core.io.IOContext;
import tools.jackson.core.util.BufferRecycler;
import tools.jackson.core.util.JacksonFeatureSet;
import tools.jackson.core.util.SimpleStreamWriteContext;
import tools.jackson.databind.ObjectMapper;

/** A generator of Jackson 3 that passes everything on to one of Jackson 2. */
final class Jackson3Generator extends GeneratorBase {
  private final com.fasterxml.jackson.core.JsonGenerator target;
  private SimpleStreamWriteContext place = SimpleStreamWriteContext.createRootContext(null);

  Jackson3Generator(ObjectMapper mapper, com.fasterxml.jackson.core.JsonGenerator target) {
    super(callingBack(mapper), noIo(), 0);
    this.target = target;
  }

  private static ObjectWriteContext callingBack(ObjectMapper mapper) {
    return new ObjectWriteContext.Base() {
      @Override
      public void writeValue(JsonGenerator out, Object value) {
        mapper.writeValue(out, value);
      }

      @Override
      public void writeTree(JsonGenerator out, TreeNode tree) {
        mapper.writeValue(out, tree);
      }
    };
  }

  private static IOContext noIo() {
    return new IOContext(
        StreamReadConstraints.defaults(),
        StreamWriteConstraints.defaults(),
        ErrorReportConfiguration.defaults(),
        new BufferRecycler(),
        ContentReference.unknown(),
        false,
        JsonEncoding.UTF8);
  }

  private JsonGenerator pass(Mapper.Writing writing) {
    try {
      writing.to(target);
      return this;
    } catch (IOException e) {
      throw JacksonIOException.construct(e);
    }
  }

  private JsonGenerator value(Mapper.Writing writing) {
    place.writeValue();
    return pass(writing);
  }

  @Override
  public JsonGenerator writeStartArray() {
    return writeStartArray(null);
  }

  @Override
  public JsonGenerator writeStartArray(@Nullable Object source) {
    value(out -> out.writeStartArray(source));
    place = place.createChildArrayContext(source);
    return this;
  }

  @Override
  public JsonGenerator writeEndArray() {
    place = place.getParent();
    return pass(out -> out.writeEndArray());
  }

  @Override
  public JsonGenerator writeStartObject() {
    return writeStartObject(null);
  }

  @Override
  public JsonGenerator writeStartObject(@Nullable Object source) {
    value(out -> out.writeStartObject(source));
    place = place.createChildObjectContext(source);
    return this;
  }

  @Override
  public JsonGenerator writeEndObject() {
    place = place.getParent();
    return pass(out -> out.writeEndObject());
  }

  @Override
  public JsonGenerator writeName(String name) {
    place.writeName(name);
    return pass(out -> out.writeFieldName(name));
  }

  @Override
  public JsonGenerator writePropertyId(long id) {
    return writeName(Long.toString(id));
  }

  @Override
  public JsonGenerator writeString(String text) {
    return value(out -> out.writeString(text));
  }

  @Override
  public JsonGenerator writeString(char[] text, int offset, int length) {
    return writeString(new String(text, offset, length));
  }

  @Override
  public JsonGenerator writeUTF8String(byte[] text, int offset, int length) {
    return writeString(new String(text, offset, length, StandardCharsets.UTF_8));
  }

  @Override
  public JsonGenerator writeBinary(Base64Variant variant, byte[] bytes, int offset, int length) {
    return writeString(variant.encode(Arrays.copyOfRange(bytes, offset, offset + length)));
  }

  @Override
  public JsonGenerator writeNumber(short number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(int number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(long number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(BigInteger number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(double number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(float number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(BigDecimal number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeNumber(String number) {
    return value(out -> out.writeNumber(number));
  }

  @Override
  public JsonGenerator writeBoolean(boolean flag) {
    return value(out -> out.writeBoolean(flag));
  }

  @Override
  public JsonGenerator writeNull() {
    return value(out -> out.writeNull());
  }

  @Override
  public JsonGenerator writeRawValue(String json) {
    return value(out -> out.writeRawValue(json));
  }

  @Override
  public JsonGenerator writeRaw(String text) {
    throw noText();
  }

  @Override
  public JsonGenerator writeRaw(String text, int offset, int length) {
    throw noText();
  }

  @Override
  public JsonGenerator writeRaw(char[] text, int offset, int length) {
    throw noText();
  }

  @Override
  public JsonGenerator writeRaw(char c) {
    throw noText();
  }

  @Override
  public JsonGenerator writeRawUTF8String(byte[] text, int offset, int length) {
    throw noText();
  }

  private static UnsupportedOperationException noText() {
    return new UnsupportedOperationException("A serializer gave raw text that is not a value");
  }

  @Override
  public TokenStreamContext streamWriteContext() {
    return place;
  }

  @Override
  public Object currentValue() {
    return place.currentValue();
  }

  @Override
  public void assignCurrentValue(Object source) {
    place.assignCurrentValue(source);
    target.assignCurrentValue(source);
  }

  @Override
  public JacksonFeatureSet<StreamWriteCapability> streamWriteCapabilities() {
    return DEFAULT_WRITE_CAPABILITIES;
  }

  @Override
  public Object streamWriteOutputTarget() {
    return target;
  }

  @Override
  public int streamWriteOutputBuffered() {
    return -1;
  }

  @Override
  public Version version() {
    return Version.unknownVersion();
  }

  @Override
  public void flush() {}

  @Override
  protected void _closeInput() {}

  @Override
  protected void _releaseBuffers() {}

  @Override
  protected void _verifyValueWrite(String what) {}
}
