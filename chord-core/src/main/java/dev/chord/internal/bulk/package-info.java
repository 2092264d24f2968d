/** Lists, reads, writes and deletes many contexts, page by page. */
package dev.chord.internal.bulk;
