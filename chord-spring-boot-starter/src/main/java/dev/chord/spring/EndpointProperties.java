package dev.chord.spring;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The options of chord-web's endpoint.
 *
 * @param path Where the endpoint is mounted, under the servlet context's path.
 * @param allowedOrigins Other origins whose pages may use the endpoint with the user's cookies.
 * @param maxMessageBytes How large a request's body or a socket message may be. By default 1MB.
 * @param maxDepth How deep the JSON that a client sends may nest. By default 64.
 * @param maxSubscriptions How many subscriptions, and how many presence paths, a socket may have.
 *     By default 100.
 * @param maxWritesInFlight How many unanswered writes a socket may have. By default 64.
 * @param maxWritesPerSecond How often a socket, or a user over HTTP, may write. By default 200.
 * @param heartbeat How often clients are pinged. By default 20s.
 */
@ConfigurationProperties("chord.web")
record EndpointProperties(
    @DefaultValue("/chord") String path,
    @DefaultValue List<String> allowedOrigins,
    @Nullable DataSize maxMessageBytes,
    @Nullable Integer maxDepth,
    @Nullable Integer maxSubscriptions,
    @Nullable Integer maxWritesInFlight,
    @Nullable Integer maxWritesPerSecond,
    @Nullable Duration heartbeat) {}
