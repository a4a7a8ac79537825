package dev.streamfit.media;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** Loads FFmpeg's libraries, and translates their errors, clocks and dictionaries. */
public final class Ffmpeg {
  private static boolean loaded;

  private Ffmpeg() {}

  /** Loads the libraries once. Calling it early, on another thread, hides the wait. */
  public static synchronized void load() {
    if (loaded) {
      return;
    }
    // JavaCPP's default limit counts the whole process, and would fail a busy proxy.
    System.getProperties().putIfAbsent("org.bytedeco.javacpp.maxPhysicalBytes", "0");
    try {
      avutil.av_log_set_level(
          System.getenv("STREAMFIT_DEBUG") == null ? avutil.AV_LOG_QUIET : avutil.AV_LOG_INFO);
      avformat.avformat_version();
      swscale.swscale_version();
    } catch (LinkageError e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      String message = "cannot load FFmpeg, which needs libudev (Debian: apt install libudev1): ";
      throw new StreamfitException(Kind.INTERNAL, message + cause.getMessage(), e);
    }
    loaded = true;
  }

  public static String errorText(int code) {
    byte[] text = new byte[256];
    avutil.av_strerror(code, text, text.length);
    String padded = new String(text, StandardCharsets.UTF_8);
    return padded.substring(0, padded.indexOf(0));
  }

  /** Returns {@code code}, unless it is an error that good input should never cause. */
  public static int check(int code, String action) {
    if (code < 0) {
      throw new StreamfitException(Kind.INTERNAL, "cannot " + action + ": " + errorText(code));
    }
    return code;
  }

  /** Whether a codec or filter needs more input, or has reached the end. */
  public static boolean isDrained(int code) {
    return code == avutil.AVERROR_EAGAIN() || code == avutil.AVERROR_EOF;
  }

  public static boolean isNull(@Nullable Pointer pointer) {
    return pointer == null || pointer.isNull();
  }

  public static long toUs(long ticks, Ratio timeBase) {
    return avutil.av_rescale(
        ticks, timeBase.numerator() * Times.US_PER_SECOND, timeBase.denominator());
  }

  public static long toTicks(long us, Ratio timeBase) {
    return avutil.av_rescale(
        us, timeBase.denominator(), timeBase.numerator() * Times.US_PER_SECOND);
  }

  /** The fraction, or {@code fallback} where FFmpeg does not know it. */
  public static Ratio ratio(AVRational rational, Ratio fallback) {
    return rational.num() > 0 && rational.den() > 0
        ? new Ratio(rational.num(), rational.den())
        : fallback;
  }

  public static void set(AVRational field, Ratio value) {
    field.num(value.numerator()).den(value.denominator());
  }

  /** Runs an FFmpeg call that takes options, and frees them afterwards. */
  public static int withOptions(Map<String, String> options, ToIntFunction<AVDictionary> call) {
    AVDictionary dictionary = new AVDictionary(null);
    try {
      options.forEach((key, value) -> avutil.av_dict_set(dictionary, key, value, 0));
      return call.applyAsInt(dictionary);
    } finally {
      avutil.av_dict_free(dictionary);
    }
  }

  /** The first {@code count} integers of a stream's side data; zeros if it has none or fewer. */
  public static int[] sideDataInts(AVStream stream, int type, int count) {
    AVPacketSideData side = sideData(stream, type);
    return isNull(side) ? new int[count] : ints(side.data(), side.size(), count);
  }

  /** A stream's side data of a type; {@link #isNull} if it has none. */
  public static AVPacketSideData sideData(AVStream stream, int type) {
    AVCodecParameters codec = stream.codecpar();
    return avcodec.av_packet_side_data_get(
        codec.coded_side_data(), codec.nb_coded_side_data(), type);
  }

  /** The first {@code count} integers of native memory; zeros if it is shorter. */
  public static int[] ints(Pointer data, long bytes, int count) {
    int[] values = new int[count];
    if (bytes >= (long) Integer.BYTES * count) {
      new IntPointer(data).get(values);
    }
    return values;
  }

  /** Sets up an output stream to take an input stream's packets unchanged. */
  public static void copyFormat(AVStream from, AVStream to) {
    avcodec.avcodec_parameters_copy(to.codecpar(), from.codecpar());
    to.codecpar().codec_tag(0);
    to.time_base(from.time_base())
        .sample_aspect_ratio(from.sample_aspect_ratio())
        .avg_frame_rate(from.avg_frame_rate());
    // The container's pixel aspect overrides the codec's, and a muxer refuses two that differ.
    if (from.sample_aspect_ratio().num() > 0) {
      to.codecpar().sample_aspect_ratio(from.sample_aspect_ratio());
    }
  }
}
