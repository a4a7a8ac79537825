package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.PictureLimits;
import java.util.List;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** Decodes one track. Damage is skipped, and reported by {@link #takeDamage}. */
public final class Decoder implements AutoCloseable {

  private final AVCodecContext context;
  private boolean damaged;

  public Decoder(Demuxer demuxer, Track track, int threads) {
    AVCodecParameters parameters = demuxer.stream(track.index()).codecpar();

    AVCodec codec = find(parameters.codec_id());
    if (Ffmpeg.isNull(codec)) {
      throw Failures.unsupported(demuxer.name(), "cannot decode its codec, " + track.codec());
    }
    context = avcodec.avcodec_alloc_context3(codec);
    avcodec.avcodec_parameters_to_context(context, parameters);
    Ffmpeg.set(context.pkt_timebase(), demuxer.timeBase(track.index()));
    context.thread_count(threads).max_pixels(PictureLimits.INPUT.maxSize().pixels());
    int code = avcodec.avcodec_open2(context, codec, (AVDictionary) null);
    if (code < 0) {
      close();
      String reason = "cannot decode its " + track.codec() + " track: " + Ffmpeg.errorText(code);
      throw Failures.badInput(demuxer.name(), reason);
    }
  }

  private static @Nullable AVCodec find(int codecId) {
    // FFmpeg's own AV1 decoder works only with hardware.
    if (codecId == avcodec.AV_CODEC_ID_AV1) {
      for (String name : List.of("libdav1d", "libaom-av1")) {
        AVCodec software = avcodec.avcodec_find_decoder_by_name(name);
        if (!Ffmpeg.isNull(software)) {
          return software;
        }
      }
    }
    return avcodec.avcodec_find_decoder(codecId);
  }

  /** Gives the decoder a packet, or with null tells it that no more will come. */
  void send(@Nullable Packet packet) {
    // An empty packet would end the stream.
    if (packet != null && packet.sizeBytes() == 0) {
      return;
    }
    int code = avcodec.avcodec_send_packet(context, packet == null ? null : packet.raw());
    damaged |= code < 0 && !Ffmpeg.isDrained(code);
  }

  /** The next frame, which the caller frees; null if the decoder needs a packet or has ended. */
  @Nullable AVFrame receive() {
    AVFrame frame = avutil.av_frame_alloc();
    // Each frame thread may have one failure to report before the next good frame.
    for (int tries = 0; tries <= context.thread_count(); tries++) {
      int code = avcodec.avcodec_receive_frame(context, frame);
      if (code >= 0) {
        damaged |= frame.decode_error_flags() != 0;
        return frame;
      }
      if (Ffmpeg.isDrained(code)) {
        break;
      }
      damaged = true;
    }
    avutil.av_frame_free(frame);
    return null;
  }

  /** Decodes a packet, or with null flushes. The sink borrows each frame. */
  public void decodeAudio(@Nullable Packet packet, Consumer<AVFrame> sink) {
    send(packet);
    for (AVFrame frame = receive(); frame != null; frame = receive()) {
      try {
        sink.accept(frame);
      } finally {
        avutil.av_frame_free(frame);
      }
    }
  }

  /** Decodes a subtitle, and says whether there is one, which the caller then frees. */
  public boolean decode(Packet packet, AVSubtitle subtitle) {
    int[] got = new int[1];
    damaged |= avcodec.avcodec_decode_subtitle2(context, subtitle, got, packet.raw()) < 0;
    return got[0] != 0;
  }

  public AVCodecContext raw() {
    return context;
  }

  /** Whether the packets that follow are decoded only where other frames depend on them. */
  void skipUnreferenced(boolean skip) {
    context.skip_frame(skip ? avcodec.AVDISCARD_NONREF : avcodec.AVDISCARD_DEFAULT);
  }

  void reset() {
    avcodec.avcodec_flush_buffers(context);
  }

  /** Whether damage was met since the last call. */
  public boolean takeDamage() {
    boolean met = damaged;
    damaged = false;
    return met;
  }

  @Override
  public void close() {
    avcodec.avcodec_free_context(context);
  }
}
