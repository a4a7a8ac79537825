package dev.streamfit.media.read;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;

/** Gives decoded frames rising times and credible durations, in microseconds. */
final class FrameClock {
  private static final double MAX_CREDIBLE_FPS = PictureLimits.INPUT.maxFps();
  private static final Ratio ASSUMED_FRAME_RATE = new Ratio(25, 1);

  /** The nominal rate. */
  final Ratio frameRate;

  private final Ratio timeBase;
  private long lastUs = Packet.NO_TIME;
  private boolean repaired;

  FrameClock(Demuxer demuxer) {
    timeBase = demuxer.timeBase(demuxer.video().index());
    frameRate = nominalFrameRate(demuxer);
  }

  private static Ratio nominalFrameRate(Demuxer demuxer) {
    AVStream stream = demuxer.stream(demuxer.video().index());
    Ratio average = Ffmpeg.ratio(stream.avg_frame_rate(), ASSUMED_FRAME_RATE);
    Ratio guess = Ffmpeg.ratio(avformat.av_guess_frame_rate(demuxer.raw(), stream, null), average);
    if (guess.value() <= MAX_CREDIBLE_FPS) {
      return guess;
    }
    return average.value() <= MAX_CREDIBLE_FPS ? average : ASSUMED_FRAME_RATE;
  }

  /** The last frame's time; {@link Packet#NO_TIME} before the first. */
  long lastUs() {
    return lastUs;
  }

  /** After a seek, times may go back. */
  void restart() {
    lastUs = Packet.NO_TIME;
    repaired = false;
  }

  /** Whether the last frame has another time than its own, because of one before it. */
  boolean isRepaired() {
    return repaired;
  }

  AVFrame stamp(AVFrame frame) {
    long nominalUs = Times.micros(1 / frameRate.value());
    long durationUs = Ffmpeg.toUs(frame.duration(), timeBase);
    long ticks = frame.best_effort_timestamp();
    if (ticks == avutil.AV_NOPTS_VALUE) {
      lastUs = lastUs == Packet.NO_TIME ? 0 : lastUs + nominalUs;
    } else {
      long timeUs = Ffmpeg.toUs(ticks, timeBase);
      // Small steps catch up with a clock that slipped; one that jumped back needs whole frames.
      boolean jumpedBack = timeUs + DiscontinuityCorrector.MAX_OVERLAP_US < lastUs;
      long stepUs = jumpedBack ? nominalUs : Math.max(1000, nominalUs / 4);
      repaired = timeUs <= lastUs;
      lastUs = timeUs > lastUs ? timeUs : lastUs + stepUs;
    }
    // Matroska rounds durations to a millisecond, and some containers declare one tick.
    boolean credible =
        durationUs > 1 / MAX_CREDIBLE_FPS * Times.US_PER_SECOND
            && Math.abs(durationUs - nominalUs) > 1000;
    return frame.pts(lastUs).duration(credible ? durationUs : nominalUs);
  }
}
