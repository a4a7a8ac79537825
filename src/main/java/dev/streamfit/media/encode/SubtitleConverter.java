package dev.streamfit.media.encode;

import dev.streamfit.io.Failures;
import dev.streamfit.media.Container;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Ratio;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Turns text subtitles into the form that a container holds. */
public final class SubtitleConverter extends TrackConverter {
  private static final Ratio MILLISECOND = new Ratio(1, 1000);

  /** Room for the styles that an encoder adds to a text. */
  private static final int SPARE_BYTES = 4096;

  private final AVCodecContext encoder;

  public SubtitleConverter(Demuxer demuxer, Track track, Container container) {
    super(demuxer, track);
    int id = container == Container.MKV ? avcodec.AV_CODEC_ID_ASS : avcodec.AV_CODEC_ID_MOV_TEXT;
    AVCodec codec = avcodec.avcodec_find_encoder(id);
    encoder = avcodec.avcodec_alloc_context3(codec);
    Ffmpeg.set(encoder.time_base(), MILLISECOND);
    // The styles, which the encoder frees and reads as a string.
    int headerBytes = decoder.raw().subtitle_header_size();
    BytePointer header = new BytePointer(avutil.av_mallocz(headerBytes + 1L));
    if (headerBytes > 0) {
      Pointer.memcpy(header, decoder.raw().subtitle_header(), headerBytes);
    }
    encoder.subtitle_header(header).subtitle_header_size(headerBytes);
    if (avcodec.avcodec_open2(encoder, codec, (AVDictionary) null) < 0) {
      close();
      throw Failures.badInput(
          demuxer.name(), "the styles of its subtitle track " + track.index() + " are damaged");
    }
  }

  @Override
  public void describe(AVStream stream) {
    avcodec.avcodec_parameters_from_context(stream.codecpar(), encoder);
    Ffmpeg.set(stream.time_base(), MILLISECOND);
  }

  @Override
  public void convert(Packet packet, Consumer<Packet> sink) {
    if (packet.timeUs() != Packet.NO_TIME) {
      decode(packet, sink);
      recordDamageAt(packet);
    }
  }

  @Override
  public void finish(Consumer<Packet> sink) {
    try (Packet empty = new Packet(avcodec.av_packet_alloc(), MILLISECOND)) {
      decode(empty, sink);
    }
  }

  private void decode(Packet packet, Consumer<Packet> sink) {
    try (AVSubtitle subtitle = new AVSubtitle()) {
      if (!decoder.decode(packet, subtitle)) {
        return;
      }
      try {
        // A caption comes out only when it ends, so its own times count, not its packet's.
        if (subtitle.num_rects() > 0 && subtitle.pts() != avutil.AV_NOPTS_VALUE) {
          encode(subtitle, 4 * packet.sizeBytes() + SPARE_BYTES, sink);
        }
      } finally {
        avcodec.avsubtitle_free(subtitle);
      }
    }
  }

  private void encode(AVSubtitle subtitle, int roomBytes, Consumer<Packet> sink) {
    try (Packet converted = new Packet(avcodec.av_packet_alloc(), MILLISECOND)) {
      AVPacket raw = converted.raw();
      Ffmpeg.check(avcodec.av_new_packet(raw, roomBytes), "allocate a packet");
      int bytes =
          avcodec.avcodec_encode_subtitle(
              encoder, raw.data(), raw.size(), subtitle.start_display_time(0));
      if (bytes > 0) {
        avcodec.av_shrink_packet(raw, bytes);
        long ticks = Ffmpeg.toTicks(subtitle.pts(), MILLISECOND);
        raw.pts(ticks)
            .dts(ticks)
            .duration(Math.max(0, subtitle.end_display_time()))
            .flags(avcodec.AV_PKT_FLAG_KEY);
        sink.accept(converted);
      }
    }
  }

  @Override
  public void close() {
    super.close();
    avcodec.avcodec_free_context(encoder);
  }
}
