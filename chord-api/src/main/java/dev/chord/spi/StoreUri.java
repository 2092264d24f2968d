package dev.chord.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.InvalidInputException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A store's address: {@code
 * scheme:[//[[user]:password@]host[:port][,host[:port]…]][path][?options]}. Unlike {@link
 * java.net.URI} it takes a bare {@code memory:} and several hosts. Percent escapes are decoded, and
 * {@code +} is a plus. A {@code #} is plain text, unless a store asks for the {@link #fragment}.
 * Immutable. No message shows the password before the host.
 */
public final class StoreUri {
  private static final Pattern URI =
      Pattern.compile(
          "([A-Za-z][A-Za-z0-9+.-]*+):(?://([^/?]*+))?([^?]*+)(?:\\?(.*+))?", Pattern.DOTALL);
  private static final Pattern HOST =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]++)]|([\\w.-]++))(?::(\\d{1,5}))?");
  private static final Pattern FRAGMENT = Pattern.compile("#([^#?&]*+)(?=[^#]*+\\z)");

  /**
   * One server of a URI.
   *
   * @param name its host name or address, without brackets
   * @param port its port, or -1 if the URI gives none
   */
  public record Host(String name, int port) {
    /** Returns the port, or {@code fallback} if the URI gives none. */
    public int portOr(int fallback) {
      return port < 0 ? fallback : port;
    }

    @Override
    public String toString() {
      return (name.contains(":") ? "[" + name + "]" : name) + (port < 0 ? "" : ":" + port);
    }
  }

  private final String source;
  private final int hostsStart;
  private final String scheme;
  private final @Nullable String user;
  private final @Nullable String password;
  private final List<Host> hosts;
  private final String path;
  private final Map<String, String> options;

  private StoreUri(Matcher parts) {
    scheme = parts.group(1).toLowerCase(Locale.ROOT);
    String authority = parts.group(2) == null ? "" : parts.group(2);
    if (!authority.isEmpty() && parts.group().indexOf('@', parts.end(2)) >= 0) {
      // Most likely a password with a raw '/' or '?', whose pieces must not reach a message.
      throw invalid("has an '@' after its host; write '/', '?' and '@' as %2F, %3F and %40");
    }
    int at = authority.lastIndexOf('@');
    String credentials = authority.substring(0, Math.max(at, 0));
    int colon = credentials.indexOf(':');
    user = colon > 0 ? decode(credentials.substring(0, colon)) : null;
    password = colon + 1 < credentials.length() ? decode(credentials.substring(colon + 1)) : null;
    int hash = authority.indexOf('#', at + 1);
    int hostsEnd = hash < 0 ? authority.length() : hash;
    hosts = parseHosts(authority.substring(at + 1, hostsEnd));
    path = decode(authority.substring(hostsEnd) + parts.group(3));
    source = parts.group();
    hostsStart = Math.max(parts.start(2), 0) + at + 1;
    options = parseOptions(parts.group(4) == null ? "" : parts.group(4));
  }

  /**
   * Parses a URI. Credentials without a colon are a password; see {@link #withLoneUser}.
   *
   * @throws InvalidInputException if it is malformed
   */
  public static StoreUri parse(String text) {
    Matcher parts = URI.matcher(text.strip());
    if (!parts.matches()) {
      throw invalid("must begin with a scheme and a colon, as in 'memory:' or 'redis://host'");
    }
    return new StoreUri(parts);
  }

  private static List<Host> parseHosts(String text) {
    if (text.isEmpty()) {
      return List.of();
    }
    List<Host> hosts = new ArrayList<>();
    for (String each : text.split(",", -1)) {
      Matcher host = HOST.matcher(each);
      if (!host.matches()) {
        throw invalid("has a host that is not of the form name, name:port or [address]:port");
      }
      int port = host.group(3) == null ? -1 : Integer.parseInt(host.group(3));
      if (port == 0 || port > 65_535) {
        throw invalid("has a port outside 1 to 65535");
      }
      hosts.add(new Host(host.group(1) != null ? host.group(1) : host.group(2), port));
    }
    return List.copyOf(hosts);
  }

  private static Map<String, String> parseOptions(String query) {
    Map<String, String> options = new TreeMap<>();
    for (String pair : query.split("&", -1)) {
      if (pair.isEmpty()) {
        continue;
      }
      int equals = pair.indexOf('=');
      if (equals <= 0) {
        throw invalid("has an option that is not of the form name=value");
      }
      String name = decode(pair.substring(0, equals));
      if (options.put(name, decode(pair.substring(equals + 1))) != null) {
        throw invalid("gives the option '" + name + "' twice");
      }
    }
    return Collections.unmodifiableMap(options);
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException quotesTheText) {
      throw invalid("has a '%' without two hex digits; write a percent sign as %25");
    }
  }

  private static InvalidInputException invalid(String problem) {
    return new InvalidInputException("The store URI " + problem);
  }

  /** Returns the scheme, in lower case. */
  public String scheme() {
    return scheme;
  }

  /** Returns the user name, if given. */
  public Optional<String> user() {
    return Optional.ofNullable(user);
  }

  /** Returns the password, if given. */
  public Optional<String> password() {
    return Optional.ofNullable(password);
  }

  /**
   * Returns this URI with credentials that have no colon, as in {@code scheme://name@host}, read as
   * a user and not as a password.
   */
  public StoreUri withLoneUser() {
    boolean lone = password != null && source.lastIndexOf(':', hostsStart - 1) == scheme.length();
    return lone ? parse(new StringBuilder(source).insert(hostsStart - 1, ':').toString()) : this;
  }

  /** Returns the hosts, in order; possibly none. */
  public List<Host> hosts() {
    return hosts;
  }

  /** Returns the path, with its leading slash if it has one; possibly empty. */
  public String path() {
    return path;
  }

  /**
   * Returns what follows the last {@code #} after the credentials, up to any {@code ?} or {@code
   * &}. It is also the end of the path or of an option, so a store that gives it a meaning reads
   * those from {@link #withoutFragment}.
   */
  public Optional<String> fragment() {
    Matcher fragment = FRAGMENT.matcher(source);
    return fragment.find(hostsStart) ? Optional.of(decode(fragment.group(1))) : Optional.empty();
  }

  /** Returns this URI without its {@link #fragment} and the {@code #} before it. */
  public StoreUri withoutFragment() {
    return parse(
        source.substring(0, hostsStart)
            + FRAGMENT.matcher(source.substring(hostsStart)).replaceFirst(""));
  }

  /** Returns the names of the options given. */
  public Set<String> optionNames() {
    return options.keySet();
  }

  /** Returns an option's text, if given. */
  public Optional<String> option(String name) {
    return Optional.ofNullable(options.get(name));
  }

  /** Returns the option {@code namespace}, which keeps applications apart, or else "default". */
  public String namespace() {
    return options.getOrDefault("namespace", "default");
  }

  /**
   * Returns an option that is a whole number.
   *
   * @throws InvalidInputException if it is none, or is outside {@code min} to {@code max}
   */
  public long number(String name, long fallback, long min, long max) {
    String text = options.get(name);
    if (text == null) {
      return fallback;
    }
    if (text.matches("-?\\d{1,18}")) {
      long value = Long.parseLong(text);
      if (value >= min && value <= max) {
        return value;
      }
    }
    throw badOption(name, "a whole number from " + min + " to " + max);
  }

  /**
   * Returns an option that is a size in bytes, such as {@code 4096}, {@code 64k}, {@code 512MB} or
   * {@code 2GiB}. Units are powers of 1,024.
   *
   * @throws InvalidInputException if it is no positive size
   */
  public long size(String name, long fallback) {
    String text = options.get(name);
    if (text == null) {
      return fallback;
    }
    Matcher size =
        Pattern.compile("(\\d{1,18}) ?(?:([kmgt])i?)?b?").matcher(text.toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int shift = size.group(2) == null ? 0 : 10 * (1 + "kmgt".indexOf(size.group(2)));
      long count = Long.parseLong(size.group(1));
      if (count > 0 && count <= Long.MAX_VALUE >> shift) {
        return count << shift;
      }
    }
    throw badOption(name, "a size such as 4096, 512MB or 2GB");
  }

  /**
   * Returns an option that is {@code true} or {@code false}.
   *
   * @throws InvalidInputException if it is neither
   */
  public boolean flag(String name, boolean fallback) {
    String text = options.getOrDefault(name, String.valueOf(fallback));
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw badOption(name, "true or false");
    }
    return Boolean.parseBoolean(text);
  }

  private InvalidInputException badOption(String name, String expected) {
    return new InvalidInputException(
        "The store option '"
            + name
            + "' must be "
            + expected
            + ", not '"
            + options.get(name)
            + "'");
  }

  /**
   * Returns the scheme, hosts and path, without credentials and options. It is safe to log unless
   * the path holds a secret, as that of a nested URI such as {@code jdbc:x://user:password@host}
   * can.
   */
  @Override
  public String toString() {
    List<String> names = hosts.stream().map(Host::toString).toList();
    return scheme + ":" + (hosts.isEmpty() ? "" : "//" + String.join(",", names)) + path;
  }
}
