/** The web endpoint, its access policy and its commands. */
@NullMarked
package dev.chord.web;

import org.jspecify.annotations.NullMarked;
