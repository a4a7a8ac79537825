package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.filter.Crop;
import dev.streamfit.media.filter.Normaliser;
import dev.streamfit.media.filter.Orientation;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.global.avformat;
import org.jspecify.annotations.Nullable;

/** Reads a source's video as normalised frames, in display order, with rising timestamps. */
public final class FrameReader implements AutoCloseable {
  private static final int MAX_DECODER_THREADS = 4;

  private static final int MAX_PACKETS_BEFORE_VIDEO = 100_000;

  /** A window's reader looks a few frames past its end, and the next window starts with those. */
  private static final int REMEMBERED_FRAMES = 4;

  /**
   * Their decoders give the captions of a frame that they skip to the next, which would repeat
   * them.
   */
  private static final Set<String> CARRYING_CAPTIONS = Set.of("mpeg2video", "hevc");

  private final Demuxer demuxer;
  private final Decoder decoder;
  private final Normaliser normaliser;
  private final VideoInfo info;
  private final Crop crop;
  private final FrameClock clock;
  private final Deque<Packet> earlyPackets = new ArrayDeque<>();
  private @Nullable Consumer<Packet> otherTracks;
  private long wantedFromUs = Packet.NO_TIME;

  private boolean ended;
  private final Deque<Packet> soughtPackets = new ArrayDeque<>();
  private final Deque<Frame> recent = new ArrayDeque<>();
  private final Deque<Frame> again = new ArrayDeque<>();
  private @Nullable SeekableFile home;
  private @Nullable FirstPacket firstPacket;
  private boolean interrupted;
  private final boolean containerReshapes;

  /**
   * The video's first packet.
   *
   * @param clean whether it is a key frame with a presentation time, which no edit list hides
   */
  public record FirstPacket(long timeUs, boolean clean) {}

  private FrameReader(Demuxer demuxer, int threads) {
    this.demuxer = demuxer;
    int index = demuxer.video().index();
    AVStream stream = demuxer.stream(index);
    crop = Crop.of(stream);
    clock = new FrameClock(demuxer);
    decoder = new Decoder(demuxer, demuxer.video(), threads);
    try {
      AVFrame first = decode();
      if (first == null) {
        // A decoder that meets the limit does not say how large the picture was.
        String hint = stream.codecpar().width() > 0 ? "" : " within the limit of 8192x8192 pixels";
        throw Failures.badInput(demuxer.name(), "has no picture that can be decoded" + hint);
      }
      Orientation orientation = Orientation.of(stream, first);
      AVRational guess = avformat.av_guess_sample_aspect_ratio(demuxer.raw(), stream, first);
      Ratio aspect = Ffmpeg.ratio(guess, Ratio.ONE);
      containerReshapes = !aspect.equals(Ffmpeg.ratio(first.sample_aspect_ratio(), Ratio.ONE));
      normaliser = new Normaliser(first, orientation);
      info =
          new VideoInfo(
              normaliser.size(),
              orientation.swapsSides() ? aspect.inverse() : aspect,
              clock.frameRate,
              normaliser.colour(),
              first.pts(),
              demuxer.declaredDurationUs(),
              normaliser.isBrowserReady() && crop.isNone() && orientation == Orientation.of(stream),
              orientation == Orientation.UPRIGHT);
      normaliser.send(first);
    } catch (RuntimeException e) {
      earlyPackets.forEach(Packet::close);
      decoder.close();
      throw e;
    }
  }

  public static FrameReader open(Source source) {
    return open(
        new Demuxer(source, false),
        Math.min(MAX_DECODER_THREADS, Runtime.getRuntime().availableProcessors()));
  }

  /**
   * On the way from a key frame, a thread that is given a frame to skip stands idle, so there are
   * more threads than cores.
   */
  private static FrameReader openForWindows(Source source) {
    return open(new Demuxer(source, false), MAX_DECODER_THREADS);
  }

  /**
   * As {@link #open(Source)}, for a caller who moves the demuxer about. Closing it leaves it to the
   * file's next window.
   */
  public static FrameReader openToSurvey(SeekableFile file) {
    FrameReader reader = openForWindows(file);
    reader.home = file;
    return reader;
  }

  /** A reader whose next frames include the one that shows at a time. It may start earlier. */
  public static FrameReader openAt(Source source, long timeUs) {
    SeekableFile file = source instanceof SeekableFile seekable ? seekable : null;
    FrameReader idle = file == null ? null : file.idleReaders().take(file.identity(), timeUs);
    FrameReader reader = idle == null ? openForWindows(source) : idle;
    try {
      boolean there;
      if (idle == null) {
        there =
            timeUs < reader.info.startUs() + Times.US_PER_SECOND
                || SeekMethod.of(reader.demuxer) == SeekMethod.NONE;
      } else {
        reader.demuxer.input().continueWith(source);
        there = reader.resumeAt(timeUs);
      }
      if (!there && reader.seekToKeyFrame(timeUs, true) == Packet.NO_TIME) {
        if (reader.demuxer.missingBytes() > 0
            && timeUs > reader.info.startUs() + Times.US_PER_SECOND) {
          throw Failures.badInput(source.name(), "is cut short");
        }
        FrameReader fresh = openForWindows(source);
        reader.release();
        reader = fresh;
      }
    } catch (RuntimeException e) {
      reader.release();
      throw e;
    }
    reader.home = file;
    return reader;
  }

  /** Whether it can go on to a time without a seek, and without missing a frame. */
  boolean standsAt(long timeUs) {
    if (recent.isEmpty()
        || recent.getFirst().timeUs() > timeUs
        || wantedFromUs > recent.getFirst().timeUs()) {
      return false;
    }
    // A frame far ahead may have a corrupt time, which must not outlast its own window.
    long aheadUs = recent.getLast().timeUs() - timeUs;
    return SeekMethod.of(demuxer) == SeekMethod.NONE
        || (!clock.isRepaired() && (ended || aheadUs >= 0) && aheadUs < Times.US_PER_SECOND);
  }

  private boolean resumeAt(long timeUs) {
    otherTracks = Packet::close;
    if (!standsAt(timeUs)) {
      return false;
    }
    while (!recent.isEmpty()) {
      again.addFirst(recent.removeLast());
    }
    return true;
  }

  /** Takes ownership of a demuxer. Each decoder thread after the first adds a frame of delay. */
  public static FrameReader open(Demuxer demuxer, int decoderThreads) {
    try {
      return new FrameReader(demuxer, decoderThreads);
    } catch (RuntimeException e) {
      demuxer.close();
      throw e;
    }
  }

  public VideoInfo info() {
    return info;
  }

  public Demuxer demuxer() {
    return demuxer;
  }

  /** Hands other tracks' packets to a consumer, which closes them. Call before {@link #next}. */
  public void sendOtherTracksTo(Consumer<Packet> consumer) {
    otherTracks = consumer;
    while (!earlyPackets.isEmpty()) {
      consumer.accept(earlyPackets.remove());
    }
  }

  /** The next frame, which the caller closes; null at the end. */
  public @Nullable Frame next() {
    interrupted = true;
    Frame frame = again.isEmpty() ? nextNormalised() : again.remove();
    if (frame != null && home != null) {
      recent.add(frame.share());
      if (recent.size() > REMEMBERED_FRAMES) {
        recent.remove().close();
      }
    }
    interrupted = false;
    return frame;
  }

  private @Nullable Frame nextNormalised() {
    sendOtherTracksTo(otherTracks == null ? Packet::close : otherTracks);
    AVFrame frame = normaliser.receive();
    while (frame == null) {
      AVFrame decoded = decode();
      if (decoded == null) {
        normaliser.finish();
        frame = normaliser.receive();
        break;
      }
      normaliser.send(decoded);
      frame = normaliser.receive();
    }
    return frame == null ? null : new Frame(frame, frame.pts(), frame.duration());
  }

  /** Seeks to the last key frame at or before a time, and says whether that worked. */
  public boolean seek(long timeUs) {
    if (!demuxer.seek(timeUs)) {
      return false;
    }
    restart();
    return true;
  }

  /**
   * Seeks to the key frame that a time is decoded from, whatever the container, and drops the other
   * tracks' packets up to the time.
   *
   * @param onlyFromTime whether frames before the one that shows at the time may be skipped
   * @return the key frame's time; {@link Packet#NO_TIME} if there is none, and the reader is lost
   */
  public long seekToKeyFrame(long timeUs, boolean onlyFromTime) {
    if (SeekMethod.of(demuxer) == SeekMethod.NONE) {
      return Packet.NO_TIME;
    }
    interrupted = true;
    String codec = demuxer.video().codec();
    // MPEG-2 drops an open GOP's first B frames after a seek, and with them their captions.
    long earlyUs = onlyFromTime && codec.equals("mpeg2video") ? Times.US_PER_SECOND : 0;
    long firstUs = info.startUs();
    restart();
    KeyFrameSeeker.Landing landing =
        KeyFrameSeeker.seek(demuxer, Math.max(firstUs, timeUs - earlyUs), firstUs);
    if (landing == null) {
      return Packet.NO_TIME;
    }
    soughtPackets.addAll(landing.packets());
    long carriedUs = CARRYING_CAPTIONS.contains(codec) ? Times.US_PER_SECOND / 2 : 0;
    wantedFromUs = onlyFromTime ? landing.showingUs() - carriedUs : Packet.NO_TIME;
    interrupted = false;
    return landing.keyUs();
  }

  private void restart() {
    discardBuffered();
    decoder.reset();
    clock.restart();
    ended = false;
  }

  private void discardBuffered() {
    for (Deque<Packet> packets : List.of(earlyPackets, soughtPackets)) {
      packets.forEach(Packet::close);
      packets.clear();
    }
    for (Deque<Frame> frames : List.of(recent, again)) {
      frames.forEach(Frame::close);
      frames.clear();
    }
    normaliser.close();
  }

  public FirstPacket firstPacket() {
    return Objects.requireNonNull(firstPacket);
  }

  /** Whether the container gives the pixels another shape than the pictures themselves do. */
  public boolean containerReshapes() {
    return containerReshapes;
  }

  /** Whether the decoder gives the captions of a frame that it skips to the next one. */
  public boolean carriesCaptions() {
    return CARRYING_CAPTIONS.contains(demuxer.video().codec());
  }

  /** Lets the decoder skip frames before a time that no other frame refers to. */
  public void skipUnreferencedBefore(long timeUs) {
    wantedFromUs = timeUs;
  }

  /** Whether every frame so far has the first one's size and format. */
  public boolean isUniform() {
    return normaliser.isUniform();
  }

  private @Nullable AVFrame decode() {
    while (true) {
      AVFrame frame = decoder.receive();
      // A recording that starts between key frames is not damaged.
      if (decoder.takeDamage() && (clock.lastUs() != Packet.NO_TIME || frame != null)) {
        demuxer.damage().record(clock.lastUs());
      }
      if (frame != null) {
        crop.applyTo(frame);
        return clock.stamp(frame);
      }
      if (ended) {
        return null;
      }
      feedDecoder();
    }
  }

  private void feedDecoder() {
    if (home != null && home.cancelled().getAsBoolean()) {
      throw new StreamfitException(StreamfitException.Kind.CANCELLED, "cancelled");
    }
    Packet packet = soughtPackets.isEmpty() ? demuxer.read() : soughtPackets.remove();
    if (packet == null) {
      ended = true;
      decoder.send(null);
    } else if (packet.trackIndex() == demuxer.video().index()) {
      try (packet) {
        if (firstPacket == null) {
          firstPacket =
              new FirstPacket(
                  packet.timeUs(),
                  packet.isKey() && !packet.isPreRoll() && packet.hasPresentationTime());
        }
        decoder.skipUnreferenced(packet.hasPresentationTime() && packet.timeUs() < wantedFromUs);
        decoder.send(packet);
      }
    } else if (otherTracks == null) {
      earlyPackets.add(packet);
      if (earlyPackets.size() > MAX_PACKETS_BEFORE_VIDEO) {
        earlyPackets.remove().close();
      }
    } else {
      otherTracks.accept(packet);
    }
  }

  @Override
  public void close() {
    SeekableFile file = home;
    home = null;
    if (file != null && !interrupted && isUniform() && !demuxer.input().hasFailed()) {
      file.idleReaders().park(file.identity(), this);
    } else {
      release();
    }
  }

  void release() {
    discardBuffered();
    decoder.close();
    demuxer.close();
  }
}
