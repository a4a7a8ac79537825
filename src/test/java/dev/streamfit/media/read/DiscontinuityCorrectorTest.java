package dev.streamfit.media.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Ratio;
import org.bytedeco.ffmpeg.global.avcodec;
import org.junit.jupiter.api.Test;

class DiscontinuityCorrectorTest {
  private static final long PACKET_MS = 40;
  private static final long DROPPED = -1;

  private final DiscontinuityCorrector corrector = new DiscontinuityCorrector(0);

  /** The corrected times of a track's packets, in milliseconds. */
  private long[] retime(Track.Type type, long... timesMs) {
    Ffmpeg.load();
    long[] corrected = new long[timesMs.length];
    for (int at = 0; at < timesMs.length; at++) {
      try (Packet packet = new Packet(avcodec.av_packet_alloc(), new Ratio(1, 1000))) {
        packet.raw().stream_index(type == Track.Type.VIDEO ? 0 : 1);
        packet.raw().pts(timesMs[at]).dts(timesMs[at]).duration(PACKET_MS);
        corrected[at] = corrector.retime(packet, type) ? packet.timeUs() / 1000 : DROPPED;
      }
    }
    return corrected;
  }

  @Test
  void retime_clockRestarts_continuesAndKeepsTracksInSync() {
    assertThat(retime(Track.Type.AUDIO, 9000, 9040)).containsExactly(9000, 9040);
    assertThat(retime(Track.Type.VIDEO, 9000, 9040, 0, 40)).containsExactly(9000, 9040, 9080, 9120);
    assertThat(retime(Track.Type.AUDIO, 10)).containsExactly(9090);
  }

  @Test
  void retime_shortGap_keepsIt() {
    assertThat(retime(Track.Type.VIDEO, 0, 5000)).containsExactly(0, 5000);
  }

  @Test
  void retime_overlappingAudio_dropsItUntilItCatchesUp() {
    assertThat(retime(Track.Type.AUDIO, 1000, 920, 960, 1000, 1040))
        .containsExactly(1000, DROPPED, DROPPED, DROPPED, 1040);
  }
}
