package dev.streamfit.testing;

import dev.streamfit.io.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Films with subtitles. */
public final class Subtitled {
  private Subtitled() {}

  /**
   * A grey film of ten frames a second, with a key frame every two seconds, and one subtitle track.
   */
  public static Path film(Path file, String size, int seconds, Path subtitles, String options) {
    // Other formats of pictures state an end, which Blu-ray leaves to the next subtitle.
    String ends = subtitles.toString().endsWith(".sup") ? "-fix_sub_duration" : "";
    return Recipe.make(
        file,
        "-copyts -f lavfi -i color=gray:s=%s:r=10:d=%d %s -i %s -map 0 -map 1 -c:v libx264 -preset ultrafast -g 20 %s"
            .formatted(size, seconds, ends, subtitles, options));
  }

  /**
   * Blu-ray subtitles on a canvas of 1280×720: a yellow box of 400×40 at (440, 660), shown between
   * two times.
   */
  public static Path yellowBox(Path file, int fromSeconds, int toSeconds) throws IOException {
    ByteWriter rows = new ByteWriter();
    for (int row = 0; row < 40; row++) {
      rows.u8(0).u16(0xc000 | 400).u8(1, 0, 0);
    }
    ByteWriter window = new ByteWriter().u8(1, 0).u16(440).u16(660).u16(400).u16(40);
    ByteWriter out = new ByteWriter();
    segment(
        out,
        fromSeconds,
        0x16,
        new ByteWriter()
            .u16(1280)
            .u16(720)
            .u8(0x10, 0, 0, 0x80, 0, 0, 1)
            .zeros(4)
            .u16(440)
            .u16(660));
    segment(out, fromSeconds, 0x17, window);
    segment(out, fromSeconds, 0x14, new ByteWriter().u8(0, 0, 1, 219, 138, 16, 255));
    segment(
        out,
        fromSeconds,
        0x15,
        new ByteWriter()
            .u8(0, 0, 0, 0xc0, 0)
            .u16(rows.size() + 4)
            .u16(400)
            .u16(40)
            .put(rows.toArray()));
    segment(out, fromSeconds, 0x80, new ByteWriter());
    segment(out, toSeconds, 0x16, new ByteWriter().u16(1280).u16(720).u8(0x10, 0, 1, 0, 0, 0, 0));
    segment(out, toSeconds, 0x17, window);
    segment(out, toSeconds, 0x80, new ByteWriter());
    return Files.write(file, out.toArray());
  }

  private static void segment(ByteWriter out, int seconds, int type, ByteWriter content) {
    out.text("PG")
        .u32(90_000L * seconds)
        .u32(0)
        .u8(type)
        .u16(content.size())
        .put(content.toArray());
  }
}
