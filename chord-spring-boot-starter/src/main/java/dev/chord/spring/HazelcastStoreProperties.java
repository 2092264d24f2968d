package dev.chord.spring;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * The options of a Hazelcast store on the application's instance. A URI carries its own.
 *
 * @param namespace Keeps applications apart in one cluster. By default "default".
 * @param backups How many other members get each write before it returns. By default 1.
 * @param splitBrainProtection Name of a protection in the members' configuration. By default none.
 * @param scanTimeout How long one page of a listing may take. By default 30s.
 */
@ConfigurationProperties("chord.hazelcast")
record HazelcastStoreProperties(
    @Nullable String namespace,
    @Nullable Integer backups,
    @Nullable String splitBrainProtection,
    @Nullable Duration scanTimeout) {}
