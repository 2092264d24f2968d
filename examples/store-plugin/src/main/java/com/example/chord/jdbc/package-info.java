/** An example store for Chord, on JDBC. */
@NullMarked
package com.example.chord.jdbc;

import org.jspecify.annotations.NullMarked;
