/** Subscriptions, mailboxes and the map view. Internal. */
@NullMarked
package dev.chord.live;

import org.jspecify.annotations.NullMarked;
