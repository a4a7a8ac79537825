package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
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

  /**
   * Builds a chain that starts with a buffer named {@code @in} and ends in a sink named
   * {@code @out}.
   */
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

  public Ratio outputTimeBase() {
    return Ffmpeg.ratio(avfilter.av_buffersink_get_time_base(output), Ratio.ONE);
  }

  /** Takes the frame's data, or with null ends the input. The caller still frees the frame. */
  public void send(@Nullable AVFrame frame) {
    Ffmpeg.check(avfilter.av_buffersrc_add_frame(input, frame), "convert a frame");
  }

  /** The next frame, which the caller frees; null if there is none yet. */
  public @Nullable AVFrame receive() {
    AVFrame frame = avutil.av_frame_alloc();
    int code = avfilter.av_buffersink_get_frame(output, frame);
    if (code >= 0) {
      return frame;
    }
    avutil.av_frame_free(frame);
    if (!Ffmpeg.isDrained(code)) {
      Ffmpeg.check(code, "convert a frame");
    }
    return null;
  }

  @Override
  public void close() {
    avfilter.avfilter_graph_free(graph);
  }
}
