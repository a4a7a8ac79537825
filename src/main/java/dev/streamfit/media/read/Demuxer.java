package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.DamageLog;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.MediaLimits;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** Splits a source that has video into packets. */
public final class Demuxer implements AutoCloseable {

  /** Chosen: enough retries in a row to get past damage, without looping for ever. */
  private static final int MAX_FAILED_READS = 16;

  private final String name;
  private final MediaLimits limits;
  private final DamageLog damage = new DamageLog();
  private final AvioInput input;
  private final AVFormatContext format;
  private final List<Track> tracks = new ArrayList<>();
  private final List<Ratio> timeBases = new ArrayList<>();
  private final Map<Integer, Long> nextAudioTicks = new HashMap<>();
  private final Track video;
  private final long declaredBytes;
  private final SeekIndex seekIndex;

  private @Nullable DiscontinuityCorrector discontinuities;
  private PacketLossDetector lossDetector;
  private boolean truncated;
  private boolean skippedLateTrack;

  /**
   * Opens a source.
   *
   * @param live whether to start after a brief look, at the risk of missing a late track
   */
  public Demuxer(Source source, boolean live) {
    this(source, live, Track.Type.VIDEO);
  }

  /**
   * Opens a source that may have only audio. Its first audio track then stands for {@link #video}.
   */
  public static Demuxer ofAudio(Source source) {
    return new Demuxer(source, false, Track.Type.AUDIO);
  }

  private Demuxer(Source source, boolean live, Track.Type lead) {
    Ffmpeg.load();
    name = source.name();
    limits = new MediaLimits(name);
    input = AvioInput.open(source);
    format = avformat.avformat_alloc_context();
    try {
      new FormatOpener(name, input, format, limits).open(live);
      for (int index = 0; index < format.nb_streams(); index++) {
        tracks.add(Track.of(stream(index)));
        timeBases.add(Ffmpeg.ratio(stream(index).time_base(), Ratio.MPEG_TICK));
      }
      video =
          lead == Track.Type.VIDEO
              ? findVideo()
              : tracks.stream()
                  .filter(Track::isUsableAudio)
                  .findFirst()
                  .orElseThrow(() -> Failures.unsupported(name, "has no sound"));
      declaredBytes = Truncation.declaredBytes(format, input.head());
      lossDetector = new PacketLossDetector(format, damage);
      seekIndex = source instanceof SeekableFile file ? file.seekIndex() : SeekIndex.NONE;
      // Windows of a file that was not scanned cannot know of earlier jumps, so they all keep to
      // its own clock.
      boolean keepsClock = source instanceof SeekableFile && seekIndex.entries().isEmpty();
      if ((format.iformat().flags() & avformat.AVFMT_TS_DISCONT) != 0 && !keepsClock) {
        discontinuities = new DiscontinuityCorrector(0);
      }
      if (SeekMethod.of(this) == SeekMethod.BY_INDEX) {
        seekIndex.addTo(stream(video.index()), timeBase(video.index()));
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private Track findVideo() {
    Track largest = null;
    long maxPixels = -1;
    for (Track track : tracks) {
      AVCodecParameters codec = stream(track.index()).codecpar();
      long pixels = (long) codec.width() * codec.height();
      if (track.type() == Track.Type.VIDEO && pixels > maxPixels) {
        largest = track;
        maxPixels = pixels;
      }
    }
    if (largest == null) {
      boolean audio = tracks.stream().anyMatch(track -> track.type() == Track.Type.AUDIO);
      throw Failures.unsupported(name, audio ? "has only audio, no video" : "has no video");
    }
    return largest;
  }

  public String name() {
    return name;
  }

  /** FFmpeg's first name for the container, such as {@code mov} or {@code matroska}. */
  public String formatName() {
    return format.iformat().name().getString().split(",", 2)[0];
  }

  public List<Track> tracks() {
    return List.copyOf(tracks);
  }

  /** The track that counts as the video: the largest, and never cover art. */
  public Track video() {
    return video;
  }

  /** Whether a track is of another programme than the video, in a broadcast of several. */
  public boolean isOfAnotherProgramme(Track track) {
    AVProgram ofTrack = avformat.av_find_program_from_stream(format, null, track.index());
    AVProgram ofVideo = avformat.av_find_program_from_stream(format, null, video.index());
    return !Ffmpeg.isNull(ofTrack) && !Ffmpeg.isNull(ofVideo) && ofTrack.id() != ofVideo.id();
  }

  /** Whether the video is tagged as full range, from 0 to 255. */
  public boolean isFullRange() {
    return stream(video.index()).codecpar().color_range() == avutil.AVCOL_RANGE_JPEG;
  }

  /** When the earliest track starts. */
  public long startUs() {
    return format.start_time() == avutil.AV_NOPTS_VALUE ? 0 : format.start_time();
  }

  /** How long the container says the video is, or 0. */
  public long declaredDurationUs() {
    long duration = stream(video.index()).duration();
    return duration > 0
        ? Ffmpeg.toUs(duration, timeBase(video.index()))
        : Math.max(0, format.duration());
  }

  /** Whether the duration is only reckoned from the size and a rate. */
  public boolean guessesDuration() {
    return format.duration_estimation_method() == avformat.AVFMT_DURATION_FROM_BITRATE;
  }

  /** The size of the whole source, or 0 if it is not known. */
  public long sizeBytes() {
    return Math.max(0, avformat.avio_size(input.context()));
  }

  public int chapterCount() {
    return format.nb_chapters();
  }

  /** How many of the bytes that the header or the index declares are missing. */
  public long missingBytes() {
    return sizeBytes() == 0 ? 0 : Math.max(0, declaredBytes - sizeBytes());
  }

  /** Whether the source ends early, as far as it has been read. */
  public boolean isTruncated() {
    return truncated || missingBytes() > 0;
  }

  /** Whether packets were skipped because their track appeared in mid-stream. */
  public boolean skippedLateTrack() {
    return skippedLateTrack;
  }

  /** Where the video was found damaged, here or by its decoder. */
  public DamageLog damage() {
    return damage;
  }

  /** The next packet, which the caller closes; null at the end. */
  public @Nullable Packet read() {
    for (int failures = 0; ; ) {
      AVPacket raw = avcodec.av_packet_alloc();
      int code = avformat.av_read_frame(format, raw);
      boolean wanted = false;
      try {
        // A track that appears in mid-stream has no place in the output.
        if (code >= 0 && raw.stream_index() < timeBases.size()) {
          Packet packet = new Packet(raw, timeBase(raw.stream_index()));
          wanted = checkAndRetime(packet);
          if (wanted) {
            return packet;
          }
        } else if (code >= 0) {
          skippedLateTrack |= Track.typeOf(stream(raw.stream_index())) != Track.Type.OTHER;
        }
      } finally {
        if (!wanted) {
          avcodec.av_packet_free(raw);
        }
      }
      input.rethrow();
      if (code == avutil.AVERROR_INVALIDDATA
          && ++failures < MAX_FAILED_READS
          && avformat.avio_feof(input.context()) == 0) {
        lossDetector.recordLossHere();
      } else if (code < 0 && code != avutil.AVERROR_EAGAIN()) {
        long totalBytes = sizeBytes() > 0 ? sizeBytes() : input.context().bytes_read();
        truncated = code != avutil.AVERROR_EOF || lossDetector.endedEarly(totalBytes);
        return null;
      }
    }
  }

  /** Checks a packet and repairs its timestamps. Returns false if it is to be dropped. */
  private boolean checkAndRetime(Packet packet) {
    AVPacket raw = packet.raw();
    if (raw.side_data_elems() > 0
        && !Ffmpeg.isNull(
            avcodec.av_packet_get_side_data(raw, avcodec.AV_PKT_DATA_ENCRYPTION_INFO, null))) {
      throw FormatOpener.encrypted(name);
    }
    Track.Type type = tracks.get(raw.stream_index()).type();
    if (type == Track.Type.AUDIO) {
      fillAudioTimes(raw);
    }
    if (discontinuities != null && !discontinuities.retime(packet, type)) {
      return false;
    }
    if (raw.stream_index() == video.index()) {
      limits.checkPace(packet.decodeTimeUs());
    }
    lossDetector.onPacket(packet, raw.stream_index() == video.index());
    return true;
  }

  /** In MPEG-TS, audio that FFmpeg reads before it knows the frame size has no timestamps. */
  private void fillAudioTimes(AVPacket audio) {
    int index = audio.stream_index();
    AVCodecParameters codec = stream(index).codecpar();
    if (audio.duration() == 0 && codec.frame_size() > 0 && codec.sample_rate() > 0) {
      long durationUs = Times.micros((double) codec.frame_size() / codec.sample_rate());
      audio.duration(Ffmpeg.toTicks(durationUs, timeBase(index)));
    }
    Long expected = nextAudioTicks.get(index);
    if (audio.pts() == avutil.AV_NOPTS_VALUE && expected != null) {
      audio.pts(expected).dts(expected);
    }
    if (audio.pts() != avutil.AV_NOPTS_VALUE) {
      nextAudioTicks.put(index, audio.pts() + audio.duration());
    }
  }

  /** Seeks to the video's last key frame at or before a time, and says whether that worked. */
  public boolean seek(long timeUs) {
    if (!seekIndex.entries().isEmpty() && SeekMethod.of(this) == SeekMethod.BY_CLOCK) {
      SeekIndex.Entry key = seekIndex.before(timeUs);
      return seekToByte(key.timeUs() > timeUs ? 0 : key.bytePosition(), key.shiftUs());
    }
    long target = Ffmpeg.toTicks(timeUs, timeBase(video.index()));
    return moved(
        avformat.av_seek_frame(format, video.index(), target, avformat.AVSEEK_FLAG_BACKWARD), 0);
  }

  /** In a broadcast, whose times there need {@code shiftUs} added. */
  public boolean seekToByte(long position, long shiftUs) {
    return moved(avformat.av_seek_frame(format, -1, position, avformat.AVSEEK_FLAG_BYTE), shiftUs);
  }

  private boolean moved(int code, long shiftUs) {
    input.rethrow();
    nextAudioTicks.clear();
    discontinuities = discontinuities == null ? null : new DiscontinuityCorrector(shiftUs);
    lossDetector = new PacketLossDetector(format, damage);
    return code >= 0;
  }

  /** What taking out the clock's jumps added to the last video packet's times. */
  public long videoShiftUs() {
    return discontinuities == null ? 0 : discontinuities.shiftOfUs(video.index());
  }

  AvioInput input() {
    return input;
  }

  /** The time of the last indexed key frame at or before a time, or {@link Packet#NO_TIME}. */
  public long keyFrameBeforeUs(long timeUs) {
    Ratio base = timeBase(video.index());
    AVIndexEntry entry =
        avformat.avformat_index_get_entry_from_timestamp(
            stream(video.index()), Ffmpeg.toTicks(timeUs, base), avformat.AVSEEK_FLAG_BACKWARD);
    return Ffmpeg.isNull(entry) ? Packet.NO_TIME : Ffmpeg.toUs(entry.timestamp(), base);
  }

  public AVFormatContext raw() {
    return format;
  }

  public AVStream stream(int index) {
    return format.streams(index);
  }

  public Ratio timeBase(int index) {
    return timeBases.get(index);
  }

  @Override
  public void close() {
    // A failed open has freed the context already.
    if (!format.isNull()) {
      avformat.avformat_close_input(format);
    }
    input.close();
  }
}
