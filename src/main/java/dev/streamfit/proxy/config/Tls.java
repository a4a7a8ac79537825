package dev.streamfit.proxy.config;

import dev.streamfit.io.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.ssl.SSLContexts;

/** The listener's certificate and key, from PEM files. */
final class Tls {
  private Tls() {}

  static Optional<SSLContext> read(SettingValues values) {
    if (values.has(Setting.TLS_CERT) != values.has(Setting.TLS_KEY)) {
      values.reject(
          values.has(Setting.TLS_CERT) ? Setting.TLS_CERT : Setting.TLS_KEY,
          "TLS needs both --tls-cert and --tls-key");
    }
    List<Certificate> chain = values.read(Setting.TLS_CERT, Tls::chain, List.of());
    return values.read(
        Setting.TLS_KEY,
        file -> {
          byte[] key =
              blocks(file, "PRIVATE KEY", "; 'openssl pkey -in FILE' converts other kinds").get(0);
          return chain.isEmpty() ? Optional.empty() : Optional.of(context(chain, key, file));
        },
        Optional.empty());
  }

  private static List<byte[]> blocks(String file, String label, String hint) {
    List<byte[]> blocks =
        Pattern.compile("-----BEGIN " + label + "-----([^-]+)-----END")
            .matcher(TextFiles.read(Path.of(file)))
            .results()
            .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
            .toList();
    if (blocks.isEmpty()) {
      throw new IllegalArgumentException(file + ": has no 'BEGIN " + label + "'" + hint);
    }
    return blocks;
  }

  private static List<Certificate> chain(String file) {
    List<Certificate> chain = new ArrayList<>();
    try {
      for (byte[] block : blocks(file, "CERTIFICATE", "")) {
        chain.add(
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(file + ": holds a damaged certificate", e);
    }
    return chain;
  }

  private static SSLContext context(List<Certificate> chain, byte[] encodedKey, String keyFile) {
    try {
      String algorithm = chain.get(0).getPublicKey().getAlgorithm();
      PrivateKey key =
          KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encodedKey));
      Signature proof =
          Signature.getInstance(
              Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA")
                  .getOrDefault(algorithm, algorithm));
      proof.initSign(key);
      byte[] signed = proof.sign();
      proof.initVerify(chain.get(0).getPublicKey());
      if (!proof.verify(signed)) {
        throw new GeneralSecurityException("another key");
      }
      char[] password = {};
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, password);
      store.setKeyEntry("listener", key, password, chain.toArray(Certificate[]::new));
      return SSLContexts.custom().loadKeyMaterial(store, password).build();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException(keyFile + ": is not the key of the certificate", e);
    }
  }
}
