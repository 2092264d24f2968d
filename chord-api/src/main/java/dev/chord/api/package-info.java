/**
 * What an application and its clients handle: contexts, revisions, deltas, sync answers, their JSON
 * forms and the exceptions. Nothing here starts a thread or talks to a store.
 */
@NullMarked
package dev.chord.api;

import org.jspecify.annotations.NullMarked;
