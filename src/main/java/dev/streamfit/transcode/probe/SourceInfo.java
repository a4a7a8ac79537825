package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.packaging.StoredWindow;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** What a packager needs to know of a source before it cuts it into segments. */
public final class SourceInfo {
  private final VideoInfo video;
  private final FrameTable frames;
  private final long startUs;
  private final long sizeBytes;
  private final byte[] avcC;
  private final Optional<Audio> audio;
  private final List<String> otherTracks;

  /**
   * The main sound track.
   *
   * @param bitsPerSecond what the container declares, or 0
   * @param aacConfig its AudioSpecificConfig; empty unless it is AAC with one
   */
  public record Audio(int sampleRateHz, int channels, long bitsPerSecond, ByteBuffer aacConfig) {
    /** What {@link StoredWindow#aac} makes of it within a rate. */
    public Audio encodedAt(long maxBitsPerSecond) {
      AacFormat format =
          AacFormat.forTrack(
              new Track(0, Track.Type.AUDIO, "", bitsPerSecond, channels, sampleRateHz),
              maxBitsPerSecond);
      return new Audio(
          format.sampleRateHz(), format.channels(), format.bitsPerSecond(), ByteBuffer.allocate(0));
    }
  }

  /** Reads the index, and decodes one picture. */
  public SourceInfo(Source source) {
    try (FrameReader reader = FrameReader.open(new Demuxer(source, false), 1)) {
      video = reader.info();
    }
    try (Demuxer demuxer = new Demuxer(source, false)) {
      startUs = Math.min(video.startUs(), Math.max(0, demuxer.startUs()));
      sizeBytes = demuxer.sizeBytes();
      frames = StoredFrames.frameTable(demuxer);
      Track main = StoredFrames.mainAudio(demuxer).orElse(demuxer.video());
      otherTracks =
          demuxer.tracks().stream()
              .filter(track -> !track.equals(main) && !track.equals(demuxer.video()))
              .map(new ContainerMetadata(demuxer, Container.TS)::describe)
              .toList();
      avcC = setup(demuxer, demuxer.video(), "h264");
      audio =
          StoredFrames.mainAudio(demuxer)
              .map(
                  track ->
                      new Audio(
                          track.sampleRateHz(),
                          track.channels(),
                          track.bitsPerSecond(),
                          ByteBuffer.wrap(setup(demuxer, track, "aac"))));
    }
  }

  private static byte[] setup(Demuxer demuxer, Track track, String codec) {
    return track.codec().equals(codec) ? StoredFrames.codecSetup(demuxer, track) : new byte[0];
  }

  public Size size() {
    return video.size();
  }

  /** The shape of pixels that keeps the displayed shape at a size. */
  public Ratio pixelAspectAt(Size size) {
    return video.pixelAspectAt(size);
  }

  public Ratio frameRate() {
    return video.frameRate();
  }

  /** When the first track starts. */
  public long startUs() {
    return startUs;
  }

  /** When the first picture is shown. */
  public long videoStartUs() {
    return video.startUs();
  }

  /** How long the container says the video is, or 0. */
  public long durationUs() {
    return video.durationUs();
  }

  /** The mean rate of every byte; 0 if it is not known. */
  public double bitsPerSecond() {
    return durationUs() == 0 ? 0 : 8 * sizeBytes / Times.seconds(durationUs());
  }

  public FrameTable frames() {
    return frames;
  }

  /**
   * The {@code avcC} record, if the video is H.264 that browsers show correctly as it is stored.
   */
  public Optional<byte[]> copyableAvcC() {
    boolean plain = video.browserReady() && video.upright() && avcC.length > 0 && avcC[0] == 1;
    return plain ? Optional.of(avcC.clone()) : Optional.empty();
  }

  /** Whether the stored pictures need no turn or flip. */
  public boolean isUpright() {
    return video.upright();
  }

  public Optional<Audio> audio() {
    return audio;
  }

  /** The tracks beside the video and the main sound, as a message calls them. */
  public List<String> otherTracks() {
    return otherTracks;
  }
}
