package dev.evalsync.http;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Decides which servers are reached without a proxy: loopback, and those in NO_PROXY. */
final class ProxyBypass {
  private static final String LOOPBACK = "localhost, 127.0.0.0/8, ::1, 0.0.0.0";
  private static final Pattern WITH_PORT = Pattern.compile("([^:]+|\\[.+]):(\\d{1,5})");
  private static final Pattern RANGE = Pattern.compile("(.+)/(\\d{1,3})");
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1?\\d?\\d)";
  private static final Pattern IPV4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");

  private ProxyBypass() {}

  /** {@code noProxy} lists names, addresses and CIDR ranges. No name is looked up. */
  static boolean covers(String noProxy, HttpUrl url) {
    return Stream.of((LOOPBACK + "," + noProxy).toLowerCase(Locale.ROOT).split("[,\\s]+"))
        .anyMatch(entry -> matches(entry, url));
  }

  private static boolean matches(String entry, HttpUrl url) {
    Matcher withPort = WITH_PORT.matcher(entry);
    if (withPort.matches()) {
      return Integer.parseInt(withPort.group(2)) == url.port() && matches(withPort.group(1), url);
    }
    Optional<byte[]> address = address(url.host());
    if (address.isPresent()) {
      return entry.equals("*") || inRange(address.get(), entry);
    }
    String domain = entry.replaceAll("^\\*?\\.|\\.$", "");
    String host = url.host().replaceFirst("\\.$", "");
    return entry.equals("*") || host.equals(domain) || host.endsWith("." + domain);
  }

  /** An entry with no prefix length is a range of one address. */
  private static boolean inRange(byte[] address, String entry) {
    Matcher range = RANGE.matcher(entry);
    int bits = address.length * Byte.SIZE;
    int hostBits = range.matches() ? Math.max(0, bits - Integer.parseInt(range.group(2))) : 0;
    return address(range.matches() ? range.group(1) : entry)
        .filter(first -> first.length == address.length)
        .map(first -> new BigInteger(1, first).xor(new BigInteger(1, address)))
        .filter(difference -> difference.bitLength() <= hostBits)
        .isPresent();
  }

  /** The bytes of an IP address, or nothing for a name. */
  private static Optional<byte[]> address(String host) {
    boolean ipv6 = host.contains(":");
    if (!ipv6 && !IPV4.matcher(host).matches()) {
      return Optional.empty();
    }
    try {
      // Text in brackets is parsed as an address, and never looked up as a name.
      String literal = ipv6 && !host.startsWith("[") ? "[" + host + "]" : host;
      return Optional.of(InetAddress.getByName(literal).getAddress());
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }
}
