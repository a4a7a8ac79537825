package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Rig;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * One rendition, as a player knows it once it has read the manifest.
 *
 * @param init null if the segments need none
 * @param key null if they are not encrypted
 */
record Track(Link init, Link key, String ivHex, List<Link> segments) {
  /** The init segment and the first segment, in the clear. */
  byte[] opening(String serverUrl) throws IOException, GeneralSecurityException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (init != null) {
      bytes.write(body(init, serverUrl, Link.SLOW_KBPS));
    }
    bytes.write(segment(0, serverUrl));
    return bytes.toByteArray();
  }

  /** All later segments, in the clear. */
  byte[] rest(String serverUrl) throws IOException, GeneralSecurityException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int number = 1; number < segments.size(); number++) {
      bytes.write(segment(number, serverUrl));
    }
    return bytes.toByteArray();
  }

  private byte[] segment(int number, String serverUrl) throws GeneralSecurityException {
    int linkKbps = number == segments.size() - 1 ? Link.FAST_KBPS : Link.SLOW_KBPS;
    byte[] bytes = body(segments.get(number), serverUrl, linkKbps);
    if (key == null) {
      return bytes;
    }
    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(body(key, serverUrl, linkKbps), "AES"),
        new IvParameterSpec(HexFormat.of().parseHex(ivHex)));
    return cipher.doFinal(bytes);
  }

  private static byte[] body(Link link, String serverUrl, int linkKbps) {
    Rig.Answer answer = link.get(serverUrl, linkKbps);
    assertThat(answer.status()).as(() -> link + ": " + answer.text()).isIn(200, 206);
    return answer.body();
  }
}
