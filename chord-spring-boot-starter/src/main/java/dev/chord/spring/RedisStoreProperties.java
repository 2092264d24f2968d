package dev.chord.spring;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The options of a Redis store on the application's connection. A URI carries its own.
 *
 * @param namespace Keeps applications apart on one server. By default "default".
 * @param replicas How many replicas must have a write before it returns. By default 0.
 * @param replicaTimeout How long Redis waits for the replicas.
 * @param hints Whether each write is announced to other instances. By default true.
 * @param connectionTimeout How long a connection may stay silent before it is replaced. By default
 *     3s.
 * @param scanTimeout How long one page of a listing may take. By default 5s.
 */
@ConfigurationProperties("chord.redis")
record RedisStoreProperties(
    @Nullable String namespace,
    @Nullable Integer replicas,
    @DefaultValue("1s") Duration replicaTimeout,
    @Nullable Boolean hints,
    @Nullable Duration connectionTimeout,
    @Nullable Duration scanTimeout) {}
