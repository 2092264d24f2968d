/** The loopback proxy behind the kit's {@code TcpProxy}, and behind Chord's own outage tests. */
package dev.chord.internal.proxy;
