/** Edits values: by path, by JSON Patch and by deep merge. */
package dev.chord.internal.patch;
