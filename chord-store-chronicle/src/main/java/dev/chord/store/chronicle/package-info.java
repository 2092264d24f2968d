/**
 * The store for {@code chronicle:} URIs, which keeps contexts off the heap in a Chronicle Map. Only
 * an application that makes backups, forces data to disk or watches the space needs {@link
 * dev.chord.store.chronicle.ChronicleStore} itself.
 */
@NullMarked
package dev.chord.store.chronicle;

import org.jspecify.annotations.NullMarked;
