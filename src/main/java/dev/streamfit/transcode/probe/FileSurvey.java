package dev.streamfit.transcode.probe;

import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.media.read.SeekIndex;
import dev.streamfit.media.read.SeekMethod;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.media.survey.ContainerIndex;
import dev.streamfit.media.survey.PacketScan;
import dev.streamfit.media.survey.SpotChecks;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Where a file's frames are, when it ends, and what its tracks take. Its header, its index and a
 * few spot checks say that; only a file that is small, states no length or cannot be sought in is
 * read whole.
 *
 * @param frames empty if the file is sought in without an index
 * @param listed the container's own index, however little it lists
 * @param endUs when the last picture or sound ends
 * @param trackKbps each audio track's rate, by the track's index
 * @param storedAsShown whether the video starts with a key frame, has an index, and states its own
 *     pixel shape
 */
public record FileSurvey(
    SourceInfo info,
    FrameTable frames,
    FrameTable listed,
    SeekIndex seekIndex,
    long endUs,
    List<Double> trackKbps,
    boolean storedAsShown) {
  /**
   * Chosen: a file this small takes hardly longer to scan than to check in spots, and a scan is
   * exact.
   */
  static final long SMALL_BYTES = 8_000_000;

  /**
   * A stated length is believed if the last key frame is this near its end: a long group of
   * pictures.
   */
  private static final long NEAR_END_US = 12 * Times.US_PER_SECOND;

  /** In a file that starts later, the stated length may be the time of its end. */
  private static final long LATE_START_US = 100_000;

  public static FileSurvey of(SeekableFile file) {
    return of(file, SMALL_BYTES);
  }

  static FileSurvey of(SeekableFile file, long smallBytes) {
    try (FrameReader reader = FrameReader.openToSurvey(file)) {
      SourceInfo info = SourceInfo.of(reader);
      PictureLimits.PROXY.check(file.name(), info.size(), info.frameRate().value());
      Demuxer demuxer = reader.demuxer();
      SeekMethod method = SeekMethod.of(demuxer);
      boolean hasIndex = method == SeekMethod.BUILT_IN || method == SeekMethod.BY_INDEX;
      ContainerIndex index =
          hasIndex
              ? ContainerIndex.read(demuxer, reader.firstPacket().timeUs())
              : new ContainerIndex(FrameTable.EMPTY, false);
      boolean storedAsShown =
          index.complete() && reader.firstPacket().clean() && !reader.containerReshapes();
      if (needsScan(info, demuxer, index, smallBytes)) {
        PacketScan scan = PacketScan.of(file.bytes(), info.video(), file.cancelled());
        return new FileSurvey(
            info,
            scan.frames(),
            index.frames(),
            scan.seekIndex(),
            scan.endUs(),
            audioKbps(info, scan),
            storedAsShown);
      }
      FrameTable frames = index.complete() ? index.frames() : FrameTable.EMPTY;
      long endUs = endUs(info, demuxer, frames);
      return new FileSurvey(
          info,
          frames,
          index.frames(),
          SeekIndex.NONE,
          endUs,
          SpotChecks.audioKbps(demuxer, info.startUs(), endUs),
          storedAsShown);
    }
  }

  private static boolean needsScan(
      SourceInfo info, Demuxer demuxer, ContainerIndex index, long smallBytes) {
    if (info.durationUs() <= 0 || demuxer.guessesDuration()) {
      return true;
    }
    boolean small = info.sizeBytes() <= smallBytes;
    return switch (SeekMethod.of(demuxer)) {
      case BUILT_IN -> small && (!index.complete() || index.frames().keysOnly());
      case BY_INDEX -> !index.complete() || (small && index.frames().keysOnly());
      case BY_CLOCK -> small || !SpotChecks.hasSteadyClock(demuxer);
      case NONE -> true;
    };
  }

  private static List<Double> audioKbps(SourceInfo info, PacketScan scan) {
    List<Double> kbps = new ArrayList<>(Collections.nCopies(scan.trackBytes().size(), 0.0));
    for (SourceInfo.Audio audio : info.audioTracks()) {
      double seconds = Times.seconds(Math.max(1, scan.endUs() - audio.startUs()));
      kbps.set(
          audio.index(),
          scan.trackBytes().get(audio.index()) * BitRate.KILOBITS_PER_BYTE / seconds);
    }
    return kbps;
  }

  private static long endUs(SourceInfo info, Demuxer demuxer, FrameTable frames) {
    VideoInfo video = info.video();
    TimeWindow pictures = StoredFrames.declaredSpan(demuxer, demuxer.video(), video.startUs());
    boolean statedByTrack = pictures.endUs() > pictures.startUs();
    // Matroska and FLV state one length for all tracks, counted from zero.
    long statedUs =
        info.audioTracks().stream()
            .mapToLong(audio -> audio.startUs() + audio.durationUs())
            .reduce(statedByTrack ? pictures.endUs() : video.durationUs(), Math::max);
    long lastUs =
        frames.size() == 0
            ? Math.max(video.startUs(), statedUs - 2 * Times.US_PER_SECOND)
            : frames.timesUs()[frames.size() - 1];
    if (statedByTrack && !frames.keysOnly()) {
      return Math.max(statedUs, lastUs + 1);
    }
    boolean believed =
        frames.size() > 0
            && Math.abs(info.startUs()) < LATE_START_US
            && statedUs > lastUs
            && statedUs - lastUs < NEAR_END_US;
    return believed
        ? statedUs
        : SpotChecks.endUs(demuxer, lastUs, video.frameDurationUs()).orElse(statedUs);
  }

  /** The video's length and pace. */
  public Extent extent() {
    VideoInfo video = info.video();
    if (frames.keysOnly() || frames.size() == 0) {
      return Extent.declared(video.startUs(), endUs, video);
    }
    int first = frames.firstFrom(video.startUs());
    long durationUs =
        frames.timesUs()[frames.size() - 1] + video.frameDurationUs() - video.startUs();
    return Extent.counted(
        video.startUs(),
        Math.max(video.frameDurationUs(), durationUs),
        Math.max(1, frames.size() - first),
        frames.medianStepUs(),
        video);
  }
}
