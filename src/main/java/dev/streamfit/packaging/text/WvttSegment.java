package dev.streamfit.packaging.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.packaging.mp4.Box;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.TimeWindow;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Writes subtitles for DASH, as WebVTT in fragmented MP4 (ISO/IEC 14496-30). */
public final class WvttSegment {
  private static final int TRACK_ID = 1;

  /**
   * Chosen: no more fit on a screen. Each sample repeats all that show, so this also bounds its
   * size.
   */
  private static final int MAX_CUES_AT_ONCE = 8;

  private WvttSegment() {}

  private static Mp4Writer writer() {
    ByteWriter entry =
        new ByteWriter().zeros(6).u16(1).box("vttC", new ByteWriter().text("WEBVTT"));
    return new Mp4Writer(
        List.of(Mp4Track.text(TRACK_ID, new Box("wvtt", 0, ByteBuffer.wrap(entry.toArray())))));
  }

  public static byte[] init() {
    return writer().init();
  }

  /** Its samples fill the window: a new one starts wherever a cue starts or ends. */
  public static byte[] write(List<Cue> cues, int index, TimeWindow window) {
    NavigableSet<Long> edgesUs = new TreeSet<>(List.of(window.startUs(), window.endUs()));
    cues.stream()
        .flatMap(cue -> Stream.of(cue.startUs(), cue.endUs()))
        .filter(window::includes)
        .forEach(edgesUs::add);
    List<CodedFrame> samples = new ArrayList<>();
    for (long startUs : edgesUs.headSet(window.endUs())) {
      ByteWriter sample = new ByteWriter();
      cues.stream()
          .filter(cue -> cue.startUs() <= startUs && startUs < cue.endUs())
          .limit(MAX_CUES_AT_ONCE)
          .forEach(cue -> sample.box("vttc", boxes(cue)));
      if (sample.size() == 0) {
        sample.box("vtte", new ByteWriter());
      }
      samples.add(
          new CodedFrame(
              startUs,
              startUs,
              edgesUs.tailSet(startUs, false).first() - startUs,
              true,
              sample.toArray()));
    }
    return writer().fragment(index + 1, Map.of(TRACK_ID, samples), List.of());
  }

  private static ByteWriter boxes(Cue cue) {
    ByteWriter boxes = new ByteWriter();
    if (!cue.settings().isEmpty()) {
      boxes.box("sttg", new ByteWriter().text(cue.settings()));
    }
    return boxes.box("payl", new ByteWriter().put(cue.text().getBytes(UTF_8)));
  }
}
