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
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What a source's header and first picture say of it. It is far cheaper than a {@link Probe}.
 *
 * @param startUs when the first picture or sound starts
 * @param avcC the video's configuration record; empty unless it is H.264 with one
 * @param audioTracks those that can be played, the main one first
 * @param tracks the audio and subtitles of the video's programme
 * @param descriptions each track as messages call it, by its index
 */
public record SourceInfo(
    VideoInfo video,
    int videoIndex,
    long startUs,
    long sizeBytes,
    ByteBuffer avcC,
    List<Audio> audioTracks,
    List<Listed> tracks,
    List<String> descriptions) {
  /** A track that a viewer may choose. */
  public record Listed(Track track, TrackLabel label) {}

  /**
   * An audio track's format.
   *
   * @param bitsPerSecond what the container declares, or 0
   * @param aacConfig its AudioSpecificConfig; empty unless it is AAC with one
   * @param durationUs what the container declares, or 0
   */
  public record Audio(
      int index,
      TrackLabel label,
      int sampleRateHz,
      int channels,
      long bitsPerSecond,
      ByteBuffer aacConfig,
      long startUs,
      long durationUs) {
    /** What it becomes as AAC within a rate. */
    public Audio encodedAt(long maxBitsPerSecond) {
      AacFormat format =
          AacFormat.forTrack(
              new Track(index, Track.Type.AUDIO, "", bitsPerSecond, channels, sampleRateHz),
              maxBitsPerSecond);
      return new Audio(
          index,
          label,
          format.sampleRateHz(),
          format.channels(),
          format.bitsPerSecond(),
          ByteBuffer.allocate(0),
          startUs,
          durationUs);
    }
  }

  /** Reads the header, and decodes one picture. */
  public static SourceInfo read(Source source) {
    try (FrameReader reader = FrameReader.open(new Demuxer(source, false), 1)) {
      return of(reader);
    }
  }

  public static SourceInfo of(FrameReader reader) {
    Demuxer demuxer = reader.demuxer();
    VideoInfo video = reader.info();
    List<Listed> tracks =
        demuxer.tracks().stream()
            .filter(
                track ->
                    (track.isUsableAudio() || track.type() == Track.Type.SUBTITLE)
                        && !demuxer.isOfAnotherProgramme(track))
            .map(track -> new Listed(track, TrackLabel.of(demuxer.stream(track.index()))))
            .toList();
    List<Audio> audio =
        tracks.stream()
            .filter(each -> each.track.isUsableAudio() && each.track.isDecodable())
            .sorted(Comparator.comparing(each -> !each.label.isDefault()))
            .map(each -> describe(demuxer, each, video.startUs()))
            .toList();
    // Before zero, audio has only its encoder's pre-roll.
    long startUs =
        audio.stream()
            .mapToLong(each -> Math.max(0, each.startUs))
            .reduce(video.startUs(), Math::min);
    return new SourceInfo(
        video,
        demuxer.video().index(),
        startUs,
        demuxer.sizeBytes(),
        config(demuxer, demuxer.video(), "h264"),
        audio,
        tracks,
        demuxer.tracks().stream()
            .map(new ContainerMetadata(demuxer, Container.TS)::describe)
            .toList());
  }

  private static Audio describe(Demuxer demuxer, Listed listed, long videoStartUs) {
    Track track = listed.track;
    TimeWindow span = StoredFrames.declaredSpan(demuxer, track, videoStartUs);
    return new Audio(
        track.index(),
        listed.label,
        track.sampleRateHz(),
        track.channels(),
        track.bitsPerSecond(),
        config(demuxer, track, "aac"),
        span.startUs(),
        span.endUs() - span.startUs());
  }

  private static ByteBuffer config(Demuxer demuxer, Track track, String codec) {
    return ByteBuffer.wrap(
        track.codec().equals(codec) ? StoredFrames.extradata(demuxer, track) : new byte[0]);
  }

  /** The track that players would pick. */
  public Optional<Audio> audio() {
    return audioTracks.stream().findFirst();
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
