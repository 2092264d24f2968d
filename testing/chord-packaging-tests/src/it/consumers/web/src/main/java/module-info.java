module org.example.web {
  requires dev.chord.web;
  requires java.net.http;
  requires org.eclipse.jetty.ee10.servlet;
  requires org.eclipse.jetty.ee10.websocket.jakarta.server;
}
