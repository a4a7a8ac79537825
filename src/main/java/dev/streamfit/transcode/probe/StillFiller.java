package dev.streamfit.transcode.probe;

import dev.streamfit.io.Failures;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import org.jspecify.annotations.Nullable;

/**
 * Covers a whole window with pictures: where the video stands still, starts late or has ended, the
 * picture that shows is repeated. A player stalls at any stretch that has none.
 */
final class StillFiller implements AutoCloseable {
  /** Chosen: decoders hold a few frames back, and must not run dry. A repeat takes a few bytes. */
  static final long REPEAT_US = 250_000;

  /** Half a frame at 25 a second. */
  static final long MAX_SLACK_US = 20_000;

  private final FrameReader reader;
  private final TimeWindow window;
  private final long stepUs;
  private @Nullable Frame showing;
  private @Nullable Frame upcoming;
  private long atUs = Packet.NO_TIME;
  private boolean repeats = true;

  StillFiller(FrameReader reader, TimeWindow window) {
    this.reader = reader;
    this.window = window;
    stepUs = Math.max(REPEAT_US, reader.info().frameDurationUs());
  }

  /** A frame this near a window's edge counts as on it, since containers round their times. */
  static long slackUs(VideoInfo video) {
    return Math.min(MAX_SLACK_US, video.frameDurationUs() / 2);
  }

  /**
   * The next frame, which the caller closes. They go on past the window's end; null only if there
   * is no picture at all.
   */
  @Nullable Frame next() {
    if (atUs == Packet.NO_TIME) {
      goToStart();
    }
    if (showing == null) {
      return null;
    }
    if (upcoming == null
        && reader.demuxer().missingBytes() > 0
        && window.endUs() - showing.timeUs() > Times.US_PER_SECOND + stepUs) {
      throw Failures.badInput(reader.demuxer().name(), "is cut short");
    }
    long upcomingUs = upcoming == null ? Long.MAX_VALUE : upcoming.timeUs();
    long endUs = atUs < window.endUs() ? Math.min(upcomingUs, window.endUs()) : upcomingUs;
    // No repeat comes less than a step before the next picture or the end, where players would cut
    // it off.
    boolean longGap = endUs > atUs + 2 * stepUs;
    boolean holds = longGap || upcoming == null;
    long nextUs = longGap ? atUs + stepUs : holds ? endUs : upcomingUs;
    Frame shown = showing;
    Frame following = holds ? upcoming : reader.next();
    Frame frame = shown.shownAt(atUs, Math.min(nextUs, endUs) - atUs, repeats);
    if (!holds) {
      advance(following);
    }
    repeats = holds;
    atUs = nextUs;
    return frame;
  }

  private void goToStart() {
    long slackUs = slackUs(reader.info());
    advance(reader.next());
    while (upcoming != null && upcoming.timeUs() < window.startUs() - slackUs) {
      advance(reader.next());
    }
    atUs = window.startUs();
    if (upcoming != null && upcoming.timeUs() <= atUs + (showing == null ? REPEAT_US : slackUs)) {
      atUs = upcoming.timeUs();
      repeats = false;
      advance(reader.next());
    } else if (showing == null && upcoming != null) {
      showing = upcoming.share();
    }
  }

  private void advance(@Nullable Frame following) {
    if (showing != null) {
      showing.close();
    }
    showing = upcoming;
    upcoming = following;
  }

  @Override
  public void close() {
    advance(null);
    advance(null);
  }
}
