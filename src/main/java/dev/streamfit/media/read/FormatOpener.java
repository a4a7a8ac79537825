package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.MediaLimits;
import dev.streamfit.picture.PictureLimits;
import java.util.HashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.PointerPointer;

/** Has FFmpeg read a source's header and identify its tracks, within the limits. */
record FormatOpener(String name, AvioInput input, AVFormatContext format, MediaLimits limits) {
  void open(boolean live) {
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
          Ffmpeg.sideData(format.streams(index), avcodec.AV_PKT_DATA_ENCRYPTION_INIT_INFO))) {
        throw encrypted(name);
      }
    }
  }

  static StreamfitException encrypted(String name) {
    return Failures.unsupported(name, "is encrypted (DRM)");
  }
}
