package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.proxy.http.CannotAdapt;
import io.undertow.util.Headers;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Gives up on a body of unknown length that goes on for too long. It is probably a live stream, and
 * waiting for its end would leave the viewer with nothing.
 */
final class EndlessStreamGuard extends ProxyInputStream {
  /** Chosen as half of the ten seconds or so after which players give up on a silent server. */
  private static final long MAX_SECONDS = 5;

  private static final long MAX_BYTES = 1_000_000_000;

  /** Live servers state the largest 32-bit numbers for the sake of players that need a length. */
  private static final Set<Long> PLACEHOLDER_LENGTHS = Set.of((1L << 31) - 1, (1L << 32) - 1);

  /** Enough for the header of a fragmented MP4 with a few tracks. */
  private static final int SNIFFED_BYTES = 4096;

  private final long deadlineNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(MAX_SECONDS);
  private long readBytes;

  private EndlessStreamGuard(InputStream body) {
    super(body);
  }

  /** The response, whose body throws {@link CannotAdapt} if it goes on for too long. */
  static OriginResponse around(OriginResponse response) throws IOException {
    if ((response.length() >= 0 && !PLACEHOLDER_LENGTHS.contains(response.length()))
        || response.status() != 200) {
      return response;
    }
    InputStream body = new BufferedInputStream(response.body());
    body.mark(SNIFFED_BYTES);
    String start = new String(body.readNBytes(SNIFFED_BYTES), ISO_8859_1);
    body.reset();
    return response.withBody(isFinite(response, start) ? body : new EndlessStreamGuard(body));
  }

  /** True for a manifest, and for an MP4 that is not fragmented. */
  private static boolean isFinite(OriginResponse response, String start) {
    return response.header(Headers.CONTENT_ENCODING).equalsIgnoreCase("gzip")
        || Secrets.isText(start)
        || (start.startsWith("ftyp", 4) && !start.contains("mvex") && !start.contains("moof"));
  }

  @Override
  protected void afterRead(int count) {
    readBytes += count;
    if (count > 0 && (System.nanoTime() - deadlineNanos > 0 || readBytes > MAX_BYTES)) {
      throw new CannotAdapt(PassThroughReason.ENDLESS);
    }
  }
}
