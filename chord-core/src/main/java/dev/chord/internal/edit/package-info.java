/** What each kind of edit does to a draft. */
package dev.chord.internal.edit;
