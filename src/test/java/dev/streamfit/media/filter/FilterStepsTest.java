package dev.streamfit.media.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.media.Colour;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Size;
import org.bytedeco.ffmpeg.global.avutil;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class FilterStepsTest {
  private static final Colour PQ =
      new Colour(avutil.AVCOL_SPC_BT2020_NCL, avutil.AVCOL_PRI_BT2020, avutil.AVCOL_TRC_SMPTE2084);
  private static final PictureFormat PLAIN = format(640, 360, Colour.BT709, false);

  @BeforeAll
  static void loadFfmpeg() {
    Ffmpeg.load();
  }

  private static PictureFormat format(int width, int height, Colour colour, boolean interlaced) {
    return new PictureFormat(
        new Size(width, height),
        (double) width / height,
        avutil.AV_PIX_FMT_YUV420P,
        colour,
        false,
        interlaced);
  }

  @Test
  void canBeSkipped_normalisedInput_isTrueOnlyIfUpright() {
    assertThat(new FilterSteps(PLAIN, PLAIN, Orientation.UPRIGHT).canBeSkipped()).isTrue();
    assertThat(new FilterSteps(PLAIN, PLAIN, Orientation.MIRRORED).canBeSkipped()).isFalse();
  }

  @Test
  void filters_interlacedRotatedHdr_deinterlaceThenToneMapThenScaleThenRotate() {
    PictureFormat hdr = format(640, 360, PQ, true);

    assertThat(new FilterSteps(hdr, hdr, Orientation.CLOCKWISE).filters())
        .startsWith("bwdif")
        .containsSubsequence("tonemap", "scale=640:360", "color_spaces=bt709")
        .endsWith("transpose=clock");
  }

  @Test
  void filters_laterPictureOfAnotherShape_padOnlyPastTheStretchLimit() {
    PictureFormat narrow = format(480, 360, Colour.BT709, false);
    PictureFormat similar = format(600, 360, Colour.BT709, false);

    assertThat(new FilterSteps(narrow, PLAIN, Orientation.UPRIGHT).filters())
        .startsWith("scale=480:360")
        .endsWith("pad=ceil(640/2)*2:ceil(360/2)*2:-1:-1,scale=640:360");
    assertThat(new FilterSteps(similar, PLAIN, Orientation.UPRIGHT).filters())
        .startsWith("scale=640:360")
        .doesNotContain("pad");
  }
}
