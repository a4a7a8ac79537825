package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.abr.TraceLink;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** hls.js in Chromium behind a link that is too short for the origin's one rendition. */
@NeedsPrograms
class SlowLinkTest {
  @TempDir Path work;

  @Test
  void aPlayerStallsFarLessThroughTheProxy() throws IOException {
    TraceLink link =
        new TraceLink(
            List.of(new TraceLink.Period(3, 500, 0.1), new TraceLink.Period(60, 300, 0.1)));
    String playlist = Fixtures.ts();
    try (Players players = new Players(work);
        Rig rig = new Rig(Fixtures.ROOT, work.resolve("cache"));
        Relay plain = new Relay(rig.url(""), link, 0);
        Relay adapted = new Relay(rig.url(""), link, 1)) {
      // Made beforehand, so that the player measures the link and not the transcodes.
      for (String url : rig.get(playlist + "?kbps=auto").links()) {
        Stream.of(100, 150, 200, 300, 400, 500, 700)
            .forEach(kbps -> rig.get(url, "CMCD-Request", "sid=\"" + kbps + "\",mtp=" + kbps).ok());
      }
      Browser page = Viewing.page(players);
      Viewing straight = Viewing.start(page, plain.url(playlist), true);
      Viewing through = Viewing.start(page, adapted.url(playlist + "?kbps=auto"), true);
      Rig.await("both have ended", () -> straight.hasEnded() && through.hasEnded());
      List<Double> durations = rig.get(playlist).durations();
      double straightSeconds = stallSeconds(link, straight.segmentBytes(), durations);
      assertThat(straightSeconds).isGreaterThan(5);
      assertThat(stallSeconds(link, through.segmentBytes(), durations))
          .isLessThan(0.4 * straightSeconds);
      assertThat(Witness.decodingErrors(Files.write(work.resolve("seen.ts"), through.received())))
          .isEmpty();
      // A player on a slow machine reports a slower link, and rightly gets less.
      assertThat(through.received().length * 0.008 / 8)
          .isBetween(Math.min(100, through.leastToldKbps() / 3), 300.0);
    }
  }

  /**
   * The stalls that the link alone causes with the segments that a player got. Those on the clock
   * include the machine's own, and are for {@code bin/bench slow-link}.
   */
  private static double stallSeconds(
      TraceLink link, List<Long> segmentBytes, List<Double> durations) {
    assertThat(segmentBytes).hasSameSizeAs(durations);
    double nowSeconds = 0;
    double dryAtSeconds = 0;
    double stalledSeconds = 0;
    for (int at = 0; at < durations.size(); at++) {
      double askedSeconds = nowSeconds + link.periodAt(nowSeconds).latencySeconds();
      nowSeconds = link.arrivalSeconds(askedSeconds, segmentBytes.get(at) * 0.008);
      stalledSeconds += at == 0 ? 0 : Math.max(0, nowSeconds - dryAtSeconds);
      dryAtSeconds = Math.max(dryAtSeconds, nowSeconds) + durations.get(at);
    }
    return stalledSeconds;
  }
}
