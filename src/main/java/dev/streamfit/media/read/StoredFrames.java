package dev.streamfit.media.read;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Reads parts of a source without decoding them. */
public final class StoredFrames {
  /** How far a container may store audio from the pictures that it belongs to. */
  private static final long INTERLEAVE_US = 2 * Times.US_PER_SECOND;

  /** Some frames, and the time of the key frame that follows them, or {@link Packet#NO_TIME}. */
  public record Run(List<CodedFrame> frames, long nextKeyUs) {}

  private StoredFrames() {}

  /** The first audio track that players would pick. */
  public static Optional<Track> mainAudio(Demuxer demuxer) {
    return demuxer.tracks().stream()
        .filter(
            track ->
                track.isUsableAudio()
                    && track.isDecodable()
                    && !demuxer.isOfAnotherProgramme(track))
        .min(
            Comparator.comparing(
                track ->
                    (demuxer.stream(track.index()).disposition() & avformat.AV_DISPOSITION_DEFAULT)
                        == 0));
  }

  /**
   * When the container says that a track plays. It starts at {@code otherwiseUs} if no start is
   * stated, and ends at once if no length is.
   */
  public static TimeWindow declaredSpan(Demuxer demuxer, Track track, long otherwiseUs) {
    AVStream stream = demuxer.stream(track.index());
    Ratio timeBase = demuxer.timeBase(track.index());
    long startUs =
        stream.start_time() == avutil.AV_NOPTS_VALUE
            ? otherwiseUs
            : Ffmpeg.toUs(stream.start_time(), timeBase);
    return new TimeWindow(
        startUs, startUs + (stream.duration() > 0 ? Ffmpeg.toUs(stream.duration(), timeBase) : 0));
  }

  /** The codec's set-up data, such as H.264's {@code avcC}; empty if there is none. */
  public static byte[] extradata(Demuxer demuxer, Track track) {
    AVCodecParameters codec = demuxer.stream(track.index()).codecpar();
    return copy(codec.extradata(), codec.extradata_size());
  }

  private static byte[] copy(BytePointer from, int count) {
    byte[] bytes = new byte[count];
    if (count > 0) {
      from.get(bytes);
    }
    return bytes;
  }

  /** A copy on the heap. Packers set decoding times anew, so it gets none of its own. */
  public static CodedFrame coded(Packet packet) {
    return new CodedFrame(
        packet.timeUs(),
        packet.timeUs(),
        packet.durationUs(),
        packet.isKey(),
        copy(packet.raw().data(), packet.sizeBytes()));
  }

  /** A track's next packet, which the caller closes; null at the end. */
  public static @Nullable Packet next(Demuxer demuxer, int track) {
    for (Packet packet = demuxer.read(); packet != null; packet = demuxer.read()) {
      if (packet.trackIndex() == track) {
        return packet;
      }
      packet.close();
    }
    return null;
  }

  /**
   * The video's packets in decoding order, from the key frame at or before {@code fromUs}, up to
   * the first key frame at or after {@code toUs}, or as far as frames before {@code toUs} may be
   * stored.
   */
  public static Run video(
      Demuxer demuxer, long fromUs, long toUs, Function<Packet, CodedFrame> copier) {
    seekUnlessStart(demuxer, fromUs);
    List<CodedFrame> frames = new ArrayList<>();
    while (true) {
      try (Packet packet = next(demuxer, demuxer.video().index())) {
        if (packet == null
            || (packet.timeUs() >= toUs
                && (packet.isKey() || packet.timeUs() - INTERLEAVE_US >= toUs))) {
          return new Run(
              frames, packet != null && packet.isKey() ? packet.timeUs() : Packet.NO_TIME);
        }
        frames.add(copier.apply(packet));
      }
    }
  }

  /** The key frame at or before a time, which the caller closes; null if there is none. */
  public static @Nullable Packet keyFrame(Demuxer demuxer, long timeUs) {
    return demuxer.seek(timeUs) ? next(demuxer, demuxer.video().index()) : null;
  }

  /** Lends each of a track's packets from {@code fromUs} up to, but not at, {@code toUs}. */
  public static void forEach(
      Demuxer demuxer, Track track, long fromUs, long toUs, Consumer<Packet> consumer) {
    seekUnlessStart(demuxer, fromUs);
    for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
      try (Packet packet = next) {
        boolean wanted = packet.trackIndex() == track.index();
        if (packet.timeUs() != Packet.NO_TIME
            && packet.timeUs() - (wanted ? 0 : INTERLEAVE_US) >= toUs
            && (wanted || keepsTime(demuxer, packet))) {
          return;
        }
        if (wanted && packet.timeUs() >= fromUs) {
          consumer.accept(packet);
        }
      }
    }
  }

  /** Other programmes, teletext and data may run on clocks of their own. */
  private static boolean keepsTime(Demuxer demuxer, Packet packet) {
    Track track = demuxer.tracks().get(packet.trackIndex());
    return track.equals(demuxer.video())
        || (track.isUsableAudio() && !demuxer.isOfAnotherProgramme(track));
  }

  private static void seekUnlessStart(Demuxer demuxer, long timeUs) {
    if (timeUs > demuxer.startUs() + INTERLEAVE_US) {
      // A broadcast stores audio far from the pictures of its time.
      demuxer.seek(timeUs - (SeekMethod.of(demuxer) == SeekMethod.BY_CLOCK ? INTERLEAVE_US : 0));
    }
  }
}
