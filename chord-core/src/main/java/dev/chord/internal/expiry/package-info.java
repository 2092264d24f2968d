/** TTLs, and the cleanup that frees what has expired. */
package dev.chord.internal.expiry;
