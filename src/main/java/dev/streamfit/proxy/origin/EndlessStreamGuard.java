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
 * Tells a stream that never ends from a file or a segment, where an answer states no length.
 * Waiting for its end would leave the viewer with nothing.
 */
final class EndlessStreamGuard extends ProxyInputStream {
  /** Players give up on a silent server after about ten seconds. */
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

  /** The answer, whose body throws {@link CannotAdapt} if it goes on for too long. */
  static OriginResponse around(OriginResponse answer) throws IOException {
    if ((answer.length() >= 0 && !PLACEHOLDER_LENGTHS.contains(answer.length()))
        || answer.status() != 200) {
      return answer;
    }
    InputStream body = new BufferedInputStream(answer.body());
    body.mark(SNIFFED_BYTES);
    String start = new String(body.readNBytes(SNIFFED_BYTES), ISO_8859_1);
    body.reset();
    return answer.withBody(isFinite(answer, start) ? body : new EndlessStreamGuard(body));
  }

  /** A manifest does, and so does an MP4 that is not made of fragments. */
  private static boolean isFinite(OriginResponse answer, String start) {
    return answer.header(Headers.CONTENT_ENCODING).equalsIgnoreCase("gzip")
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
