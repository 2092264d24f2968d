/** Queues of commands, one for each context. */
package dev.chord.internal.mailbox;
