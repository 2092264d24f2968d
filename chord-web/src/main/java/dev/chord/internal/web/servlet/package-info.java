/** The HTTP routes, and all else that touches the Servlet and WebSocket APIs. */
@NullMarked
package dev.chord.internal.web.servlet;

import org.jspecify.annotations.NullMarked;
