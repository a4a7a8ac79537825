package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
import java.util.function.BiConsumer;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterInOut;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avfilter;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** A chain of FFmpeg filters with one input and one output. */
public final class FilterChain implements AutoCloseable {
  private final AVFilterGraph graph = avfilter.avfilter_graph_alloc();
  private final AVFilterContext input;
  private final AVFilterContext output;

  /** The description names its source {@code @in} and its sink {@code @out}. */
  private FilterChain(String description, String prefix) {
    try {
      Ffmpeg.check(
          avfilter.avfilter_graph_parse_ptr(
              graph, description, (AVFilterInOut) null, (AVFilterInOut) null, null),
          "set up a conversion");
      Ffmpeg.check(avfilter.avfilter_graph_config(graph, null), "set up a conversion");
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    input = avfilter.avfilter_graph_get_filter(graph, prefix + "buffer@in");
    output = avfilter.avfilter_graph_get_filter(graph, prefix + "buffersink@out");
  }

  static FilterChain video(String inputFormat, String filters) {
    return new FilterChain("buffer@in=" + inputFormat + "," + filters + ",buffersink@out", "");
  }

  public static FilterChain audio(String inputFormat, String filters) {
    return new FilterChain("abuffer@in=" + inputFormat + "," + filters + ",abuffersink@out", "a");
  }

  /**
   * Takes a frame's data, or with null flushes. The caller still frees the frame. The sink gets
   * each frame that comes out, with its time base, and frees it.
   */
  public void send(@Nullable AVFrame frame, BiConsumer<AVFrame, Ratio> sink) {
    Ffmpeg.check(avfilter.av_buffersrc_add_frame(input, frame), "convert a frame");
    while (true) {
      AVFrame filtered = avutil.av_frame_alloc();
      int code = avfilter.av_buffersink_get_frame(output, filtered);
      if (code < 0) {
        avutil.av_frame_free(filtered);
        Ffmpeg.check(Ffmpeg.isDrained(code) ? 0 : code, "convert a frame");
        return;
      }
      sink.accept(filtered, Ffmpeg.ratio(avfilter.av_buffersink_get_time_base(output), Ratio.ONE));
    }
  }

  @Override
  public void close() {
    avfilter.avfilter_graph_free(graph);
  }
}
