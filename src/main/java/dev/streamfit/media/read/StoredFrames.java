package dev.streamfit.media.read;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Reads parts of a source without decoding them. */
public final class StoredFrames {
  /** How far a container may store audio from the pictures that it belongs to. */
  private static final long INTERLEAVE_US = 2 * Times.US_PER_SECOND;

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

  /** Reads the index, from a demuxer that has not been read. */
  public static FrameTable frameTable(Demuxer demuxer) {
    int video = demuxer.video().index();
    long firstUs = Packet.NO_TIME;
    boolean clean = false;
    try (Packet first = next(demuxer, video)) {
      if (first != null) {
        firstUs = first.timeUs();
        clean = first.isKey() && !first.isPreRoll() && first.hasPresentationTime();
      }
    }
    // Matroska loads its index at the first seek.
    demuxer.seek(demuxer.startUs());
    AVStream stream = demuxer.stream(video);
    List<FrameTable.Entry> listed = new ArrayList<>();
    int count = avformat.avformat_index_get_entries_count(stream);
    for (int index = 0; index < count; index++) {
      AVIndexEntry entry = avformat.avformat_index_get_entry(stream, index);
      long nextPosition =
          entry.size() > 0 || index + 1 == count
              ? demuxer.sizeBytes()
              : avformat.avformat_index_get_entry(stream, index + 1).pos();
      boolean key = (entry.flags() & AVIndexEntry.AVINDEX_KEYFRAME) != 0;
      listed.add(
          new FrameTable.Entry(
              Ffmpeg.toUs(entry.timestamp(), demuxer.timeBase(video)),
              key,
              entry.size() > 0 ? entry.size() : nextPosition - entry.pos()));
    }
    return new FrameTable(asShown(listed, firstUs), clean);
  }

  /**
   * MP4 lists decoding times. A key frame is shown when the frame a fixed number later is decoded.
   */
  private static List<FrameTable.Entry> asShown(List<FrameTable.Entry> listed, long firstShownUs) {
    int ahead = (int) listed.stream().takeWhile(entry -> entry.timeUs() < firstShownUs).count();
    long delayUs = ahead == 0 ? 0 : firstShownUs - listed.get(0).timeUs();
    List<FrameTable.Entry> shown = new ArrayList<>();
    for (int index = 0; index < listed.size(); index++) {
      FrameTable.Entry entry = listed.get(index);
      long timeUs =
          index + ahead < listed.size()
              ? listed.get(index + ahead).timeUs()
              : entry.timeUs() + delayUs;
      shown.add(new FrameTable.Entry(timeUs, entry.key(), entry.bytes()));
    }
    return shown;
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
  public static List<CodedFrame> video(Demuxer demuxer, long fromUs, long toUs) {
    seekUnlessStart(demuxer, fromUs);
    List<CodedFrame> frames = new ArrayList<>();
    while (true) {
      try (Packet packet = next(demuxer, demuxer.video().index())) {
        if (packet == null
            || (packet.timeUs() >= toUs
                && (packet.isKey() || packet.timeUs() - INTERLEAVE_US >= toUs))) {
          return frames;
        }
        frames.add(coded(packet));
      }
    }
  }

  /** Lends each of a track's packets from {@code fromUs} up to, but not at, {@code toUs}. */
  public static void forEach(
      Demuxer demuxer, Track track, long fromUs, long toUs, Consumer<Packet> consumer) {
    seekUnlessStart(demuxer, fromUs);
    for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
      try (Packet packet = next) {
        boolean wanted = packet.trackIndex() == track.index();
        if (packet.timeUs() != Packet.NO_TIME
            && packet.timeUs() - (wanted ? 0 : INTERLEAVE_US) >= toUs) {
          return;
        }
        if (wanted && packet.timeUs() >= fromUs) {
          consumer.accept(packet);
        }
      }
    }
  }

  private static void seekUnlessStart(Demuxer demuxer, long timeUs) {
    if (timeUs > demuxer.startUs() + INTERLEAVE_US) {
      demuxer.seek(timeUs);
    }
  }
}
