package dev.streamfit.media.write;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.VideoFormat;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Container;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.encode.AacEncoder;
import dev.streamfit.media.encode.TrackConverter;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Ratio;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Writes tracks into a container: add them, {@link #start}, write, {@link #finish}. */
public final class Muxer implements AutoCloseable {
  private static final Ratio MICROSECOND = new Ratio(1, 1_000_000);

  private static final int AVC3 = 'a' | 'v' << 8 | 'c' << 16 | '3' << 24;

  private final String name;
  private final Container container;
  private final AVFormatContext format = new AVFormatContext(null);
  private final List<Ratio> timeBases = new ArrayList<>();
  private final Map<String, String> options = new HashMap<>();
  private long[] lastDecodeTicks = new long[0];
  private @Nullable AvioOutput bridge;
  private long originUs;

  private Muxer(String name, Container container, @Nullable String url) {
    this.name = name;
    this.container = container;
    Ffmpeg.check(
        avformat.avformat_alloc_output_context2(format, null, container.muxerName(), url),
        "set up the container");
    // No random identifiers or version strings: the same input gives the same bytes.
    format.flags(format.flags() | AVFormatContext.AVFMT_FLAG_BITEXACT);
    switch (container) {
      case MP4 -> options.put("movflags", "faststart");
      case FRAGMENTED_MP4 ->
          options.putAll(
              Map.of(
                  "movflags",
                  "empty_moov+delay_moov+default_base_moof",
                  "frag_duration",
                  "1000000"));
      // The tables still precede every key frame, which is where a player can join.
      case TS ->
          options.putAll(
              Map.of(
                  "max_delay",
                  "700000",
                  "pat_period",
                  "3600",
                  "sdt_period",
                  "3600",
                  "pcr_period",
                  "100"));
      case MKV -> options.put("write_crc32", "0");
    }
  }

  /** A muxer that writes {@code file}, which messages call {@code name}. */
  public static Muxer toFile(String name, Path file, Container container) {
    Ffmpeg.load();
    // FFmpeg opens this file itself, since it has to read an MP4 back to put the index first.
    String url = "file:" + file.toAbsolutePath();
    Muxer muxer = new Muxer(name, container, url);
    AVIOContext io = new AVIOContext(null);
    int code = avformat.avio_open(io, url, avformat.AVIO_FLAG_WRITE);
    if (code < 0) {
      muxer.close();
      muxer.check(code);
    }
    muxer.format.pb(io);
    return muxer;
  }

  /** A muxer that writes to a stream, which it leaves open. Plain MP4 needs a file. */
  public static Muxer toStream(String name, OutputStream stream, Container container) {
    Ffmpeg.load();
    Muxer muxer = new Muxer(name, container, null);
    muxer.bridge = new AvioOutput(name, stream);
    muxer.format.pb(muxer.bridge.context());
    return muxer;
  }

  /** Adds encoded video, and returns the track's number. */
  public int addVideo(VideoFormat video, Ratio timeBase) {
    AVStream stream = avformat.avformat_new_stream(format, null);
    AVCodecParameters codec = stream.codecpar();
    codec
        .codec_type(avutil.AVMEDIA_TYPE_VIDEO)
        .codec_id(avcodec.avcodec_descriptor_get_by_name(video.codec()).id());
    codec
        .width(video.size().width())
        .height(video.size().height())
        .format(avutil.AV_PIX_FMT_YUV420P);
    codec.color_space(video.colour().matrix()).color_primaries(video.colour().primaries());
    codec.color_trc(video.colour().transfer()).color_range(avutil.AVCOL_RANGE_MPEG);
    Ffmpeg.set(codec.video_delay(video.reorderFrames()).framerate(), video.frameRate());
    Ffmpeg.set(codec.sample_aspect_ratio(), video.pixelAspect());
    int bytes = video.extradata().remaining();
    if (bytes > 0) {
      // The stream frees this.
      BytePointer copy =
          new BytePointer(avutil.av_mallocz((long) bytes + avcodec.AV_INPUT_BUFFER_PADDING_SIZE));
      codec.extradata(copy.put(video.extradata().array(), 0, bytes)).extradata_size(bytes);
    }
    if (video.parameterSets() == VideoFormat.ParameterSets.BOTH
        && container.muxerName().equals("mp4")) {
      codec.codec_tag(AVC3);
    }
    stream.sample_aspect_ratio(codec.sample_aspect_ratio()).avg_frame_rate(codec.framerate());
    Ffmpeg.set(stream.time_base(), timeBase);
    return stream.index();
  }

  /** Adds encoded video in place of the source's, and returns the track's number. */
  public int addVideo(VideoFormat video, Demuxer source) {
    Ratio timeBase = source.timeBase(source.video().index());
    // A coarse clock cannot hold the times that the reader gives to frames with faulty ones.
    int track = addVideo(video, timeBase.value() > 1e-3 ? Ratio.MPEG_TICK : timeBase);
    new ContainerMetadata(source, container).copyTo(source.video(), format.streams(track));
    return track;
  }

  /** Adds a track whose packets are copied. Returns the track's number. */
  public int addCopy(Demuxer source, Track track) {
    AVStream stream = avformat.avformat_new_stream(format, null);
    Ffmpeg.copyFormat(source.stream(track.index()), stream);
    new ContainerMetadata(source, container).copyTo(track, stream);
    return stream.index();
  }

  /** Adds a track that {@code converter} encodes. Returns the track's number. */
  public int addConverted(Demuxer source, Track track, TrackConverter converter) {
    AVStream stream = avformat.avformat_new_stream(format, null);
    converter.describe(stream);
    new ContainerMetadata(source, container).copyTo(track, stream);
    return stream.index();
  }

  int addAac(AacEncoder encoder) {
    AVStream stream = avformat.avformat_new_stream(format, null);
    encoder.describe(stream);
    return stream.index();
  }

  /** Carries over the source's tags and chapters. Call it once the clock is set. */
  public void copyMetadata(Demuxer source) {
    ContainerMetadata metadata = new ContainerMetadata(source, container);
    metadata.copyTo(format, originUs);
    if (metadata.needsMetadataTags()) {
      options.merge("movflags", "+use_metadata_tags", String::concat);
    }
  }

  /** Makes {@code timeUs} on the source's clock the output's zero. */
  public void startClockAt(long timeUs) {
    originUs = timeUs;
  }

  /** Flushes each packet, without waiting for the other tracks. */
  public void flushEachPacket() {
    options.putAll(
        Map.of(
            "flush_packets",
            "1",
            "max_interleave_delta",
            "1",
            "max_delay",
            "0",
            "omit_video_pes_length",
            "0"));
  }

  public void start() {
    check(Ffmpeg.withOptions(options, all -> avformat.avformat_write_header(format, all)));
    for (int index = 0; index < format.nb_streams(); index++) {
      timeBases.add(Ffmpeg.ratio(format.streams(index).time_base(), Ratio.MPEG_TICK));
    }
    lastDecodeTicks = new long[timeBases.size()];
    Arrays.fill(lastDecodeTicks, Long.MIN_VALUE);
  }

  /** Writes a packet and empties it. The caller still closes it. */
  public void write(int track, Packet packet) {
    write(track, packet.raw(), packet.timeBase());
  }

  public void write(int track, CodedFrame frame) {
    AVPacket packet = avcodec.av_packet_alloc();
    try {
      Ffmpeg.check(avcodec.av_new_packet(packet, frame.data().length), "allocate a packet");
      packet.data().put(frame.data(), 0, frame.data().length);
      packet.pts(frame.timeUs()).dts(frame.decodeUs()).duration(frame.durationUs());
      packet.flags(frame.key() ? avcodec.AV_PKT_FLAG_KEY : 0);
      write(track, packet, MICROSECOND);
    } finally {
      avcodec.av_packet_free(packet);
    }
  }

  private void write(int track, AVPacket packet, Ratio from) {
    Ratio to = timeBases.get(track);
    long none = avutil.AV_NOPTS_VALUE;
    long origin = Ffmpeg.toTicks(originUs, to);
    long lastDecode = lastDecodeTicks[track];
    long duration = rescale(packet.duration(), from, to);
    AVCodecParameters codec = format.streams(track).codecpar();
    long decode =
        packet.dts() == none ? Math.max(0, lastDecode) : rescale(packet.dts(), from, to) - origin;
    long presentation = packet.pts() == none ? decode : rescale(packet.pts(), from, to) - origin;
    if (packet.dts() == none && packet.pts() != none) {
      // Matroska gives no decoding time for the first frames of a video that is reordered.
      long step = Math.max(1, duration);
      decode =
          lastDecode == Long.MIN_VALUE || codec.video_delay() == 0
              ? presentation - codec.video_delay() * step
              : Math.min(presentation, lastDecode + step);
    }
    // Most muxers refuse times that stand still, which real sources have. Matroska takes them, and
    // must: TrueHD has more packets in a second than it has ticks.
    boolean mayRepeat =
        container == Container.MKV && codec.codec_type() != avutil.AVMEDIA_TYPE_VIDEO;
    decode = Math.max(decode, lastDecode + (mayRepeat ? 0 : 1));
    lastDecodeTicks[track] = decode;
    packet.dts(decode).pts(Math.max(presentation, decode)).duration(duration);
    check(avformat.av_interleaved_write_frame(format, packet.stream_index(track).pos(-1)));
  }

  private static long rescale(long value, Ratio from, Ratio to) {
    return avutil.av_rescale(
        value,
        (long) from.numerator() * to.denominator(),
        (long) from.denominator() * to.numerator());
  }

  /** Completes the container, and returns its size in bytes. */
  public long finish() {
    check(avformat.av_write_trailer(format));
    return bridge == null ? avformat.avio_size(format.pb()) : format.pb().bytes_written();
  }

  private void check(int code) {
    if (bridge != null) {
      bridge.rethrow();
    }
    if (code < 0) {
      throw new StreamfitException(Kind.WRITE, name + ": cannot write: " + Ffmpeg.errorText(code));
    }
  }

  @Override
  public void close() {
    AVIOContext io = format.pb();
    avformat.avformat_free_context(format);
    if (bridge != null) {
      bridge.close();
    } else if (!Ffmpeg.isNull(io)) {
      avformat.avio_close(io);
    }
  }
}
