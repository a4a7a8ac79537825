package dev.streamfit.io;

import dev.streamfit.io.StreamfitException.Kind;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Addresses to listen on, as people write and read them. */
public final class ListenAddresses {
  private static final Pattern HOST_AND_PORT = Pattern.compile("(?:(.*):)?(\\d{1,5})");
  private static final String LOOPBACK = "127.0.0.1";

  private ListenAddresses() {}

  /**
   * Reads {@code HOST:PORT}. A bare port is on loopback, and {@code :PORT} is on every interface.
   *
   * @throws IllegalArgumentException with a message for the person who wrote it
   */
  public static InetSocketAddress parse(String text) {
    Matcher matcher = HOST_AND_PORT.matcher(text.strip());
    if (!matcher.matches() || Integer.parseInt(matcher.group(2)) > 65_535) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address; write it like 127.0.0.1:8080");
    }
    String host = Objects.toString(matcher.group(1), LOOPBACK);
    InetSocketAddress found =
        new InetSocketAddress(
            host.isEmpty() ? "0.0.0.0" : host, Integer.parseInt(matcher.group(2)));
    if (found.isUnresolved()) {
      throw new IllegalArgumentException("no host is called '" + host + "'");
    }
    return found;
  }

  /** The URL of a server that was asked to listen on {@code address} and got {@code port}. */
  public static String url(String scheme, InetSocketAddress address, int port) {
    String host = address.getAddress().isAnyLocalAddress() ? LOOPBACK : address.getHostString();
    return scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  /** The failure to listen on the address that {@code --option} gave. */
  public static StreamfitException cannotListen(
      InetSocketAddress address, String option, RuntimeException failure) {
    String where = address.getHostString() + ":" + address.getPort();
    String reason = Objects.requireNonNullElse(failure.getCause(), failure).getMessage();
    String message = "cannot listen on %s: %s; choose another with --%s";
    return new StreamfitException(Kind.WRITE, message.formatted(where, reason, option), failure);
  }
}
