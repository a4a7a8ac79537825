package dev.streamfit.transcode.plan;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.rate.control.RateBudget;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.settings.Settings;
import org.jspecify.annotations.Nullable;

/** Whether a source's video may go out as it is, if its rate is low enough. */
final class CopyRule {
  private CopyRule() {}

  static boolean allows(Probe probe, Settings settings) {
    boolean wanted =
        settings.copyAllowed()
            && settings.window().isAll()
            && !settings.latency().equalShares()
            && !settings.rateVaries()
            && settings.fixedSize() == null
            && settings.encoderOptions().rateModel() != RateModel.X264;
    return wanted
        && isPlayable(probe, settings)
        && isMeasured(probe, settings.maxRate())
        && settings.bounds().allowsSource(probe.video().size(), probe.extent().fps());
  }

  private static boolean isPlayable(Probe probe, Settings settings) {
    PacketStatistics packets = probe.packets();
    // Only MP4 can hide pre-roll, and only there do all players follow a display matrix.
    boolean shownAsStored = probe.video().upright() && (packets == null || !packets.hasPreRoll());
    return probe.videoTrack().track().codec().equals(settings.codec().implementation().name())
        && probe.video().browserReady()
        && (shownAsStored || settings.container() == Container.MP4);
  }

  /** Whether the mean rate is known, and the peak is known to be under any limit. */
  private static boolean isMeasured(Probe probe, @Nullable BitRate peak) {
    PacketStatistics packets = probe.packets();
    if (packets == null) {
      return peak == null
          && probe.access() == Source.Access.REMOTE
          && probe.videoTrack().track().bitsPerSecond() > 0;
    }
    return packets.hasPresentationTimes()
        && (peak == null
            || 8.0 * packets.peakVideoBytes()
                <= peak.bitsPerSecond() * Times.seconds(RateBudget.PEAK_WINDOW_US));
  }
}
