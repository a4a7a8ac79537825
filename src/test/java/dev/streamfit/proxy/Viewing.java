package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Browser;
import java.util.Base64;
import java.util.List;

/** One playback in hls.js, beside any others on the same page. */
public record Viewing(Browser browser, long index) {
  /** A page on which viewings can start. */
  public static Browser page(Players players) {
    players.start("String", "hls.js", "");
    return players.browser();
  }

  public static Viewing start(Browser page, String url, boolean cmcd) {
    return new Viewing(page, (Long) page.run("return view(...arguments)", url, cmcd));
  }

  /** As {@link #start}, but hls.js gives up on a request as soon as it would for a viewer. */
  public static Viewing startWithStockTimeouts(Browser page, String url, boolean cmcd) {
    return new Viewing(page, (Long) page.run("return view(...arguments, true)", url, cmcd));
  }

  private Object get(String expression) {
    return browser.run("return viewings[" + index + "]." + expression);
  }

  public boolean hasEnded() {
    assertThat(get("faults.join()")).isEqualTo("");
    return (Boolean) get("video.ended");
  }

  /** Since the first picture moved: the time that has passed, less the time that was played. */
  public double stallSeconds() {
    return ((Number) get("stallSeconds()")).doubleValue();
  }

  public double startupSeconds() {
    return ((Number) get("startupSeconds")).doubleValue();
  }

  /** The slowest link that the player reported with a request for a segment; 0 for none. */
  double leastToldKbps() {
    return ((Number) get("leastToldKbps")).doubleValue();
  }

  /** The size of each segment that has arrived. */
  List<Long> segmentBytes() {
    return ((List<?>) get("segmentBytes()")).stream().map(Long.class::cast).toList();
  }

  /** The segments that have arrived, end to end. */
  public byte[] received() {
    return Base64.getDecoder().decode((String) get("received()"));
  }
}
