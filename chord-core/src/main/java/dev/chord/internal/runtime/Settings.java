package dev.chord.internal.runtime;

import dev.chord.api.Context;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.state.Rules;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The builder's options that the engine needs, checked. */
public record Settings(
    Rules rules,
    Binding binding,
    int maxIdBytes,
    InstantSource clock,
    Duration timeout,
    long cacheBytes,
    @Nullable Duration nearReads,
    int queueLimit,
    @Nullable Consumer<? super Context> removalExporter) {}
