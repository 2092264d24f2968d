/** Turns JMH's results into tables, charts and a page. */
@NullMarked
package dev.chord.bench.report;

import org.jspecify.annotations.NullMarked;
