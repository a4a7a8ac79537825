package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.TrackLabel;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * What a packager needs to know of a source before it cuts it into segments. It is far cheaper than
 * a {@link Probe}.
 *
 * @param startUs when the first track starts
 * @param avcC the video's configuration record; empty unless it is H.264 with one
 * @param audio the main audio track
 * @param tracks the audio and subtitles of the video's programme
 * @param otherTracks all but that and the video, as messages call them
 */
public record SourceInfo(
    VideoInfo video,
    FrameTable frames,
    long startUs,
    long sizeBytes,
    ByteBuffer avcC,
    Optional<Audio> audio,
    List<Listed> tracks,
    List<String> otherTracks) {
  /** A track that a viewer may choose. */
  public record Listed(Track track, TrackLabel label) {}

  /**
   * An audio track's format.
   *
   * @param bitsPerSecond what the container declares, or 0
   * @param aacConfig its AudioSpecificConfig; empty unless it is AAC with one
   */
  public record Audio(int sampleRateHz, int channels, long bitsPerSecond, ByteBuffer aacConfig) {
    /** What it becomes as AAC within a rate. */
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
  public static SourceInfo read(Source source) {
    VideoInfo video;
    try (FrameReader reader = FrameReader.open(new Demuxer(source, false), 1)) {
      video = reader.info();
    }
    try (Demuxer demuxer = new Demuxer(source, false)) {
      long startUs = Math.min(video.startUs(), Math.max(0, demuxer.startUs()));
      FrameTable frames = StoredFrames.frameTable(demuxer);
      Optional<Track> audio = StoredFrames.mainAudio(demuxer);
      List<String> others =
          demuxer.tracks().stream()
              .filter(
                  track ->
                      track.index() != demuxer.video().index() && !audio.equals(Optional.of(track)))
              .map(new ContainerMetadata(demuxer, Container.TS)::describe)
              .toList();
      return new SourceInfo(
          video,
          frames,
          startUs,
          demuxer.sizeBytes(),
          config(demuxer, demuxer.video(), "h264"),
          audio.map(
              track ->
                  new Audio(
                      track.sampleRateHz(),
                      track.channels(),
                      track.bitsPerSecond(),
                      config(demuxer, track, "aac"))),
          demuxer.tracks().stream()
              .filter(
                  track ->
                      (track.isUsableAudio() || track.type() == Track.Type.SUBTITLE)
                          && !demuxer.isOfAnotherProgramme(track))
              .map(track -> new Listed(track, TrackLabel.of(demuxer.stream(track.index()))))
              .toList(),
          others);
    }
  }

  private static ByteBuffer config(Demuxer demuxer, Track track, String codec) {
    return ByteBuffer.wrap(
        track.codec().equals(codec) ? StoredFrames.extradata(demuxer, track) : new byte[0]);
  }

  public Size size() {
    return video.size();
  }

  public Ratio frameRate() {
    return video.frameRate();
  }

  /** How long the container says the video is, or 0. */
  public long durationUs() {
    return video.durationUs();
  }

  /** The mean rate of every byte; 0 if it is not known. */
  public double bitsPerSecond() {
    return durationUs() == 0 ? 0 : 8 * sizeBytes / Times.seconds(durationUs());
  }

  /** The {@code avcC} record, if browsers show the video correctly as it is stored. */
  public Optional<byte[]> copyableAvcC() {
    byte[] bytes = new byte[avcC.remaining()];
    avcC.get(0, bytes);
    boolean copyable = video.browserReady() && video.upright() && bytes.length > 0 && bytes[0] == 1;
    return copyable ? Optional.of(bytes) : Optional.empty();
  }
}
