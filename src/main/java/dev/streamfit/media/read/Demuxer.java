package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.DamageLog;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.MediaLimits;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.PictureLimits;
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
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.PointerPointer;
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
      open(live);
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
      if ((format.iformat().flags() & avformat.AVFMT_TS_DISCONT) != 0) {
        discontinuities = new DiscontinuityCorrector();
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private void open(boolean live) {
    format.pb(input.context());
    Map<String, String> options = new HashMap<>();
    // A playlist posing as a video must not make FFmpeg open other files or hosts.
    options.put("protocol_whitelist", "none");
    // High enough for our own limit, with its clearer message, to be met first.
    options.put("max_streams", "10000");
    if (live) {
      options.put("analyzeduration", "1500000");
      options.put("fpsprobesize", "3");
    }
    int code =
        Ffmpeg.withOptions(options, all -> avformat.avformat_open_input(format, "", null, all));
    input.rethrow();
    if (code < 0) {
      boolean empty = input.context().bytes_read() == 0;
      throw Failures.badInput(
          name, empty ? "is empty" : "is not a video, or its header or index is missing");
    }
    refuseEncryption();
    limits.checkTracks(format);
    code = findStreamInfo();
    input.rethrow();
    limits.checkTracks(format);

    if (code < 0) {
      throw Failures.badInput(name, "is damaged: " + Ffmpeg.errorText(code));
    }
  }

  /** FFmpeg decodes a few frames here, so the pixel limit must apply already. */
  private int findStreamInfo() {
    int count = format.nb_streams();
    try (PointerPointer<AVDictionary> all = new PointerPointer<>(Math.max(1, count))) {
      for (int index = 0; index < count; index++) {
        AVDictionary options = new AVDictionary(null);
        avutil.av_dict_set_int(options, "max_pixels", PictureLimits.INPUT.maxSize().pixels(), 0);
        // These pictures are thrown away.
        avutil.av_dict_set(options, "skip_loop_filter", "all", 0);
        all.put(index, options);
      }
      int code = avformat.avformat_find_stream_info(format, all);
      for (int index = 0; index < count; index++) {
        avutil.av_dict_free(new AVDictionary(all.get(index)));
      }
      return code;
    }
  }

  private void refuseEncryption() {
    for (int index = 0; index < format.nb_streams(); index++) {
      if (!Ffmpeg.isNull(
          Ffmpeg.sideData(stream(index), avcodec.AV_PKT_DATA_ENCRYPTION_INIT_INFO))) {
        throw encrypted();
      }
    }
  }

  private StreamfitException encrypted() {
    return Failures.unsupported(name, "is encrypted (DRM)");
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
  long declaredDurationUs() {
    long duration = stream(video.index()).duration();
    return duration > 0
        ? Ffmpeg.toUs(duration, timeBase(video.index()))
        : Math.max(0, format.duration());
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
      throw encrypted();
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
  boolean seek(long timeUs) {
    long target = Ffmpeg.toTicks(timeUs, timeBase(video.index()));
    int code = avformat.av_seek_frame(format, video.index(), target, avformat.AVSEEK_FLAG_BACKWARD);
    input.rethrow();
    nextAudioTicks.clear();
    discontinuities = discontinuities == null ? null : new DiscontinuityCorrector();
    lossDetector = new PacketLossDetector(format, damage);
    return code >= 0;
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
