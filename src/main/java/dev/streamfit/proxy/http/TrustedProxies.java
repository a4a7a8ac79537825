package dev.streamfit.proxy.http;

import io.undertow.util.NetworkUtils;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The peers whose forwarding headers count. */
public record TrustedProxies(List<Network> networks) {
  public static final TrustedProxies NONE = new TrustedProxies(List.of());

  private static final Map<String, String> NAMED =
      Map.of(
          "loopback", "127.0.0.0/8 ::1",
          "private", "10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 fc00::/7");

  /** A CIDR block. */
  record Network(InetAddress address, int prefixBits) {
    private boolean contains(InetAddress other) {
      byte[] ours = address.getAddress();
      byte[] theirs = other.getAddress();
      return ours.length == theirs.length
          && new BigInteger(1, ours).xor(new BigInteger(1, theirs)).bitLength()
              <= Byte.SIZE * ours.length - prefixBits;
    }
  }

  public static TrustedProxies parse(String text) {
    return new TrustedProxies(
        HeaderFields.split(text)
            .flatMap(
                item -> HeaderFields.split(NAMED.getOrDefault(item.toLowerCase(Locale.ROOT), item)))
            .map(TrustedProxies::network)
            .toList());
  }

  private static Network network(String text) {
    String[] parts = text.split("/", 2);
    Optional<InetAddress> address = literal(parts[0]);
    int allBits = address.map(found -> Byte.SIZE * found.getAddress().length).orElse(0);
    String bits = parts.length == 2 ? parts[1] : Integer.toString(allBits);
    if (address.isEmpty() || !bits.matches("\\d{1,3}") || Integer.parseInt(bits) > allBits) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address, a network like 10.0.0.0/8, loopback or private");
    }
    return new Network(address.get(), Integer.parseInt(bits));
  }

  /** Parses an IP address, with or without a port. It never looks up a name. */
  public static Optional<InetAddress> literal(String text) {
    String bare = text.strip().replaceFirst("^(?:\\[(.*)]|([\\d.]+))(:\\d+)?$", "$1$2");
    try {
      return Optional.of(
              bare.contains(":")
                  ? NetworkUtils.parseIpv6Address(bare)
                  : NetworkUtils.parseIpv4Address(bare))
          .filter(unused -> Stream.of(bare.split("\\.", -1)).allMatch(TrustedProxies::fitsAByte));
    } catch (IOException | RuntimeException notAnAddress) {
      return Optional.empty();
    }
  }

  /** Undertow would read 300 as 44. */
  private static boolean fitsAByte(String part) {
    return part.contains(":") || (part.matches("\\d{1,3}") && Integer.parseInt(part) <= 0xff);
  }

  public boolean contains(InetAddress address) {
    return networks.stream().anyMatch(network -> network.contains(address));
  }
}
