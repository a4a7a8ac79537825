package dev.streamfit.media.read;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.Colour;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.TimeWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** Burns a track of picture subtitles (PGS, DVD or DVB) into the frames of a window. */
public final class SubtitleOverlay implements AutoCloseable {
  /** ETSI EN 300 743, 7.2.1: the canvas of a DVB subtitle that defines none. */
  private static final Size DVB_CANVAS = new Size(720, 576);

  /** Chosen: a bound on memory, which a minute of full-screen subtitles stays under. */
  private static final long MAX_PIXELS = 128_000_000;

  /** Each shows from its key until its own end or the next one's start. */
  private final NavigableMap<Long, Display> displays = new TreeMap<>();

  private final double pixelAspect;
  private long heldPixels;
  private List<SubtitleLayer> layers = List.of();
  private @Nullable Drawn drawn;

  private record Display(long endUs, Size canvas, List<SubtitleBitmap> bitmaps) {}

  /** What {@link #layers} were made for. */
  private record Drawn(long startUs, Size picture) {}

  private SubtitleOverlay(double pixelAspect) {
    this.pixelAspect = pixelAspect;
  }

  /** Whether a track holds picture subtitles that can be burnt in. */
  public static boolean accepts(Track track) {
    return track.type() == Track.Type.SUBTITLE && track.isDecodable() && !track.isText();
  }

  /** Reads the subtitles that show between two times on the source's clock. */
  public static SubtitleOverlay open(Source source, int trackIndex, long fromUs, long toUs) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      Track track =
          demuxer.tracks().stream()
              .filter(each -> each.index() == trackIndex && accepts(each))
              .findFirst()
              .orElseThrow(
                  () ->
                      Failures.usage(
                          source.name() + ": track " + trackIndex + " holds no picture subtitles"));
      AVStream video = demuxer.stream(demuxer.video().index());
      Size assumedCanvas =
          track.codec().equals("dvb_subtitle")
              ? DVB_CANVAS
              : new Size(video.codecpar().width(), video.codecpar().height());
      SubtitleOverlay overlay =
          new SubtitleOverlay(
              Ffmpeg.ratio(
                      avformat.av_guess_sample_aspect_ratio(demuxer.raw(), video, null), Ratio.ONE)
                  .value());
      TimeWindow window = new TimeWindow(Math.max(fromUs, demuxer.startUs()), toUs);
      try (Decoder decoder = new Decoder(demuxer, track, 1)) {
        SubtitlePackets.forEach(
            source,
            demuxer,
            track,
            window,
            packet -> overlay.decode(decoder, packet, assumedCanvas));
      }
      return overlay;
    }
  }

  private void decode(Decoder decoder, Packet packet, Size assumedCanvas) {
    try (AVSubtitle subtitle = new AVSubtitle()) {
      if (!decoder.decode(packet, subtitle)) {
        return;
      }
      try {
        AVCodecContext context = decoder.raw();
        long timeUs = subtitle.pts() == avutil.AV_NOPTS_VALUE ? packet.timeUs() : subtitle.pts();
        if (timeUs != Packet.NO_TIME) {
          add(
              subtitle,
              timeUs,
              context.width() > 0 && context.height() > 0
                  ? new Size(context.width(), context.height())
                  : assumedCanvas);
        }
      } finally {
        avcodec.avsubtitle_free(subtitle);
      }
    }
  }

  private void add(AVSubtitle subtitle, long timeUs, Size canvas) {
    List<SubtitleBitmap> bitmaps = new ArrayList<>();
    for (int at = 0; at < subtitle.num_rects() && heldPixels < MAX_PIXELS; at++) {
      SubtitleBitmap.of(subtitle.rects(at)).ifPresent(bitmaps::add);
    }
    heldPixels += bitmaps.stream().mapToLong(bitmap -> bitmap.colours().size().pixels()).sum();
    // One that lasts until the next has 0, or all bits set.
    long endUs =
        subtitle.end_display_time() > 0
            ? timeUs + 1000L * subtitle.end_display_time()
            : Long.MAX_VALUE;
    displays.put(
        timeUs + 1000L * subtitle.start_display_time(), new Display(endUs, canvas, bitmaps));
  }

  /** Takes ownership of a frame, and returns one with the subtitle that shows at its time. */
  public Frame apply(Frame frame) {
    Map.Entry<Long, Display> latest = displays.floorEntry(frame.timeUs());
    if (latest == null
        || latest.getValue().endUs() <= frame.timeUs()
        || latest.getValue().bitmaps().isEmpty()) {
      return frame;
    }
    try (frame) {
      Drawn wanted = new Drawn(latest.getKey(), frame.size());
      if (!wanted.equals(drawn)) {
        int matrix = Colour.of(frame.raw(), Colour.defaultMatrix(frame.raw())).matrix();
        layers =
            SubtitleLayout.place(
                    latest.getValue().bitmaps(),
                    latest.getValue().canvas(),
                    frame.size(),
                    pixelAspect)
                .stream()
                .map(placed -> new SubtitleLayer(placed, frame.size(), matrix))
                .toList();
        drawn = wanted;
      }
      Frame copy = copyOf(frame);
      layers.forEach(layer -> layer.blendInto(copy.raw()));
      return copy;
    }
  }

  /** The decoder may still predict later frames from the original. */
  private static Frame copyOf(Frame frame) {
    AVFrame from = frame.raw();
    AVFrame to =
        avutil.av_frame_alloc().width(from.width()).height(from.height()).format(from.format());
    int code = avutil.av_frame_get_buffer(to, 0);
    if (code < 0
        || avutil.av_frame_copy(to, from) < 0
        || avutil.av_frame_copy_props(to, from) < 0) {
      avutil.av_frame_free(to);
      Ffmpeg.check(avutil.AVERROR_ENOMEM(), "allocate a picture");
    }
    return new Frame(to, frame.timeUs(), frame.durationUs());
  }

  @Override
  public void close() {
    displays.clear();
    layers = List.of();
  }
}
