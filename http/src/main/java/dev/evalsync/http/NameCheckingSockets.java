package dev.evalsync.http;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;

/**
 * TLS sockets on which the JDK checks the server's name, as part of the handshake. Unlike OkHttp,
 * it accepts a name that stands only in the common name of a certificate with no DNS alternative
 * name.
 */
final class NameCheckingSockets extends SSLSocketFactory {
  private final SSLSocketFactory sockets;

  private NameCheckingSockets(SSLSocketFactory sockets) {
    this.sockets = sockets;
  }

  /** Makes the client trust these authorities, with the JDK's check in the place of OkHttp's. */
  static void applyTo(OkHttpClient.Builder client, X509TrustManager trust) {
    try {
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, new TrustManager[] {trust}, null);
      client.sslSocketFactory(new NameCheckingSockets(tls.getSocketFactory()), trust);
      // A wrong name has already failed the handshake.
      client.hostnameVerifier((host, session) -> true);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public Socket createSocket(Socket plain, String host, int port, boolean autoClose)
      throws IOException {
    // A name may end with a dot in a URL, but never does in a certificate.
    String name = host.replaceFirst("\\.$", "");
    SSLSocket socket = (SSLSocket) sockets.createSocket(plain, name, port, autoClose);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    return socket;
  }

  // OkHttp connects by itself, and so uses none of the next four.
  @Override
  public Socket createSocket(String host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return sockets.getDefaultCipherSuites();
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return sockets.getSupportedCipherSuites();
  }
}
