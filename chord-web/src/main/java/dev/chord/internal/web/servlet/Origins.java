package dev.chord.internal.web.servlet;

import dev.chord.internal.value.Values;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Locale;
import java.util.Set;

/** Keeps the pages of other sites from using a visitor's cookies. */
record Origins(Set<String> listed) {
  /** Adds the CORS headers for a listed origin. Browsers hide an answer from any other. */
  void share(HttpServletRequest request, HttpServletResponse response) {
    String origin = request.getHeader("Origin");
    if (!listed.isEmpty()) {
      response.addHeader("Vary", "Origin");
    }
    if (origin != null && listed.contains(origin)) {
      response.setHeader("Access-Control-Allow-Origin", origin);
      response.setHeader("Access-Control-Allow-Credentials", "true");
      response.setHeader("Access-Control-Expose-Headers", "ETag, Retry-After");
      String headers = request.getHeader("Access-Control-Request-Headers");
      if (request.getMethod().equals("OPTIONS")) {
        response.setHeader("Access-Control-Allow-Methods", "GET, PUT, PATCH, POST, DELETE");
        response.setHeader("Access-Control-Allow-Headers", headers == null ? "" : headers);
        response.setHeader("Access-Control-Max-Age", "600");
      }
    }
  }

  /** Refuses a foreign origin. A browser names the origin of every socket and write. */
  void check(HttpServletRequest request) {
    String origin = request.getHeader("Origin");
    if (origin != null && !listed.contains(origin) && !isOwn(origin, request)) {
      throw new Problem(
          ProblemType.FORBIDDEN, "The origin " + Values.quote(origin) + " is not allowed");
    }
  }

  /** Behind a proxy that ends TLS, the page is https while the request looks like http. */
  private static boolean isOwn(String origin, HttpServletRequest request) {
    int port = request.getServerPort();
    boolean usualPort = port == (request.isSecure() ? 443 : 80);
    String host = request.getServerName().toLowerCase(Locale.ROOT) + (usualPort ? "" : ":" + port);
    return origin.equals("https://" + host)
        || (!request.isSecure() && origin.equals("http://" + host));
  }
}
