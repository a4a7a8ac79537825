package dev.streamfit.media.encode;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.filter.FilterChain;
import dev.streamfit.picture.Ratio;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** Encodes audio as AAC, keeping its timestamps and filling gaps with silence. */
public final class AacEncoder implements AutoCloseable {
  static final int SAMPLES_PER_PACKET = 1024;

  private static final String INPUT = "time_base=%s:sample_rate=%s:sample_fmt=%s:channel_layout=%s";

  /** Resamples, pads or trims where timestamps are over 20 ms out, and cuts into packets. */
  private static final String FILTERS =
      "aresample=%s:async=1:min_hard_comp=0.02,aformat=sample_fmts=fltp:channel_layouts=%s,asetnsamples=n=%s";

  private final AVCodecContext context;
  private final Ratio timeBase;
  private @Nullable FilterChain chain;
  private String inputFormat = "";
  private long nextSample = Long.MIN_VALUE;

  public AacEncoder(AacFormat format) {
    AVCodec codec = avcodec.avcodec_find_encoder_by_name("aac");
    context = avcodec.avcodec_alloc_context3(codec);
    timeBase = new Ratio(1, format.sampleRateHz());
    avutil.av_channel_layout_default(context.ch_layout(), format.channels());
    Ffmpeg.set(context.time_base(), timeBase);
    context
        .sample_fmt(avutil.AV_SAMPLE_FMT_FLTP)
        .sample_rate(format.sampleRateHz())
        .bit_rate(format.bitsPerSecond());
    context.flags(avcodec.AV_CODEC_FLAG_GLOBAL_HEADER);
    int code =
        Ffmpeg.withOptions(
            Map.of("aac_coder", "fast"), options -> avcodec.avcodec_open2(context, codec, options));
    if (code < 0) {
      close();
      Ffmpeg.check(code, "start the AAC encoder");
    }
  }

  public void describe(AVStream stream) {
    avcodec.avcodec_parameters_from_context(stream.codecpar(), context);
    Ffmpeg.set(stream.time_base(), timeBase);
  }

  /** Encodes a frame whose {@code pts} is in {@code inputBase}. The sink borrows each packet. */
  public void encode(AVFrame audio, Ratio inputBase, Consumer<Packet> sink) {
    AVChannelLayout layout = audio.ch_layout();
    if (layout.order() == avutil.AV_CHANNEL_ORDER_UNSPEC) {
      avutil.av_channel_layout_default(layout, layout.nb_channels());
    }
    String format = INPUT.formatted(inputBase, audio.sample_rate(), audio.format(), name(layout));
    if (chain == null || !format.equals(inputFormat)) {
      flushChain(sink);
      inputFormat = format;
      String filters =
          FILTERS.formatted(context.sample_rate(), name(context.ch_layout()), SAMPLES_PER_PACKET);
      chain = FilterChain.audio(format, filters);
    }
    chain.send(audio, (frame, base) -> encodeFiltered(frame, base, sink));
  }

  public void finish(Consumer<Packet> sink) {
    flushChain(sink);
    send(null, sink);
  }

  private static String name(AVChannelLayout layout) {
    byte[] text = new byte[512];
    int length = avutil.av_channel_layout_describe(layout, text, text.length);
    return new String(text, 0, Math.min(text.length, length) - 1, StandardCharsets.US_ASCII);
  }

  private void flushChain(Consumer<Packet> sink) {
    if (chain != null) {
      chain.send(null, (frame, base) -> encodeFiltered(frame, base, sink));
      chain.close();
      chain = null;
    }
  }

  private void encodeFiltered(AVFrame frame, Ratio base, Consumer<Packet> sink) {
    try {
      long timeUs = frame.pts() == avutil.AV_NOPTS_VALUE ? 0 : Ffmpeg.toUs(frame.pts(), base);
      frame.pts(Math.max(Ffmpeg.toTicks(timeUs, timeBase), nextSample));
      nextSample = frame.pts() + frame.nb_samples();
      send(frame, sink);
    } finally {
      avutil.av_frame_free(frame);
    }
  }

  private void send(@Nullable AVFrame frame, Consumer<Packet> sink) {
    Ffmpeg.check(avcodec.avcodec_send_frame(context, frame), "encode audio");
    try (Packet packet = new Packet(avcodec.av_packet_alloc(), timeBase)) {
      while (avcodec.avcodec_receive_packet(context, packet.raw()) >= 0) {
        sink.accept(packet);
      }
    }
  }

  @Override
  public void close() {
    if (chain != null) {
      chain.close();
    }
    avcodec.avcodec_free_context(context);
  }
}
