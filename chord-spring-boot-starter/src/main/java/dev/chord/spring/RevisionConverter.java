package dev.chord.spring;

import dev.chord.api.Revision;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.converter.Converter;

/** Reads a controller's parameter: a revision, bare or quoted as an ETag. Empty text is none. */
final class RevisionConverter implements Converter<String, @Nullable Revision> {
  private static final Pattern ETAG = Pattern.compile("^(?:W/)?\"(.*)\"$");

  @Override
  public @Nullable Revision convert(String text) {
    return text.isEmpty() ? null : Revision.parse(ETAG.matcher(text).replaceFirst("$1"));
  }
}
