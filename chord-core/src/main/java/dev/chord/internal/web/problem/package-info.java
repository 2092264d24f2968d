/**
 * What a client is told of a failure. It lies in this module because the Spring Boot starter gives
 * the same answers as chord-web, which an application need not have.
 */
@NullMarked
package dev.chord.internal.web.problem;

import org.jspecify.annotations.NullMarked;
