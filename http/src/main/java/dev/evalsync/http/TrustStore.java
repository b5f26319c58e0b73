package dev.evalsync.http;

import dev.evalsync.schemas.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Certificate authorities from a PEM file.
 *
 * @param setting the key or the variable that names the file, for an error message
 * @param besideJavas whether the authorities that Java knows are trusted too
 */
record TrustStore(Path file, String setting, boolean besideJavas) {
  X509TrustManager read() {
    try (InputStream in = Files.newInputStream(file)) {
      List<Certificate> trusted =
          new ArrayList<>(CertificateFactory.getInstance("X.509").generateCertificates(in));
      if (trusted.isEmpty()) {
        throw new IOException("it is empty");
      }
      if (besideJavas) {
        trusted.addAll(List.of(trustManager(null).getAcceptedIssuers()));
      }
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate certificate : trusted) {
        store.setCertificateEntry("authority-" + store.size(), certificate);
      }
      return trustManager(store);
    } catch (IOException | GeneralSecurityException e) {
      throw new InvalidInputException(
          file + " can't be read as certificates. " + setting + " must name a PEM file.", e);
    }
  }

  /** With no store, it trusts the authorities that Java knows. */
  static X509TrustManager trustManager(@Nullable KeyStore store) {
    try {
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
