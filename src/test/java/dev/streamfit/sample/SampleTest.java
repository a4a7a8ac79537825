package dev.streamfit.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.Picture;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ties the sample in the jar to its generator. {@code bin/bench sample} draws it again. */
@NeedsPrograms
class SampleTest {
  /** Not the same bytes, since x264 differs between processors. The page of text is at 37 dB. */
  private static final double LEAST_PSNR_DB = 35;

  @TempDir static Path folder;
  private static Path shipped;

  @BeforeAll
  static void copy() {
    shipped = folder.resolve("sample.mp4");
    Sample.copyTo(shipped);
  }

  @Test
  void shippedFile_isSmallAndWholeAndHasSound() throws IOException {
    assertThat(Files.size(shipped)).isLessThan(2_000_000);
    assertThat(Witness.decodingErrors(shipped)).isEmpty();
    assertThat(Witness.packets(shipped, "v"))
        .hasSize(SyntheticClip.SHOTS.stream().mapToInt(SyntheticClip.Shot::frames).sum());
    assertThat(Witness.stream(shipped, "v").path("r_frame_rate").asText())
        .isEqualTo(SyntheticClip.FPS + "/1");
    assertThat(Witness.stream(shipped, "a").path("codec_name").asText()).isEqualTo("aac");
  }

  @Test
  void shippedFile_showsWhatTheGeneratorDraws_atBothEndsOfEachShot() throws IOException {
    int first = 0;
    for (SyntheticClip.Shot shot : SyntheticClip.SHOTS) {
      for (int frame : new int[] {0, shot.frames() - 1}) {
        Picture drawn = Picture.blank(SyntheticClip.SIZE);
        shot.scene().draw(drawn, (double) frame / SyntheticClip.FPS);
        assertThat(lumaPsnrDb(drawn, first + frame))
            .as("frame %d of %s", frame, shot.scene())
            .isGreaterThan(LEAST_PSNR_DB);
      }
      first += shot.frames();
    }
  }

  private static double lumaPsnrDb(Picture drawn, int index) throws IOException {
    Path raw = folder.resolve("frame.yuv");
    Witness.ffmpeg("-i", shipped, "-vf", "select=eq(n\\," + index + ")", "-frames:v", 1, raw);
    byte[] shown = Files.readAllBytes(raw);
    byte[] luma = drawn.luma().samples();
    assertThat(shown).hasSize(luma.length * 3 / 2);
    double squares = 0;
    for (int at = 0; at < luma.length; at++) {
      squares += Math.pow((luma[at] & 0xff) - (shown[at] & 0xff), 2);
    }
    return 10 * Math.log10(255.0 * 255 * luma.length / squares);
  }
}
