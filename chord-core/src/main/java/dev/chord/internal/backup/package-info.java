/** Export and restore, dump and load. */
package dev.chord.internal.backup;
