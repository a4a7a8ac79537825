package dev.streamfit.proxy.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.Size;
import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.NeedsPrograms;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsPrograms
class PostersTest {
  @TempDir Path work;

  private static BufferedImage image(Rig.Answer poster) throws IOException {
    assertThat(poster.ok().header("Content-Type")).isEqualTo("image/jpeg");
    return ImageIO.read(new ByteArrayInputStream(poster.body()));
  }

  /** Black for three of its five seconds, and then red on the left and white on the right. */
  private static String clip(String name, String arguments) {
    return Fixtures.make(
        "posters/" + name,
        "-f lavfi -i color=red:s=160x90:r=10:d=5,drawbox=x=80:c=white:t=fill,drawbox=c=black:t=fill:enable='lt(t,3.2)' -pix_fmt yuv420p "
            + arguments);
  }

  @ParameterizedTest
  @CsvSource({
    "one-key-frame.mp4, -g 500 -sc_threshold 0, 480",
    "no-index.h264, -g 10, 480",
    "stream.ts, -g 10, 480",
    "anamorphic.mkv, -aspect 4:3, 360"
  })
  void aPoster_skipsABlackOpening_andHasTheVideosShape(String name, String arguments, int width)
      throws IOException {
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      BufferedImage poster = image(rig.get(clip(name, arguments) + "?sf_poster=1"));
      assertThat(new Size(poster.getWidth(), poster.getHeight())).isEqualTo(new Size(width, 270));
      assertThat(poster.getRGB(40, 100) >> 16 & 0xff).isGreaterThan(230);
      assertThat(poster.getRGB(40, 100) >> 8 & 0xff).isLessThan(25);
    }
  }

  @Test
  void aPoster_isUpright_andOutlastsARestart() throws IOException {
    String turned =
        Fixtures.make(
            "posters/turned.mp4",
            "-i @" + clip("plain.mp4", "-g 10") + " -c copy -metadata:s:v rotate=90");
    for (String status : List.of("miss", "hit")) {
      try (Rig rig = new Rig(Fixtures.ROOT, work)) {
        Rig.Answer answer = rig.get(turned + "?sf_poster=1");
        assertThat(answer.header("Cache-Status")).contains(status);
        BufferedImage poster = image(answer);
        assertThat(new Size(poster.getWidth(), poster.getHeight())).isEqualTo(new Size(152, 270));
        assertThat(poster.getRGB(70, 20) & 0xff).as("white at the top").isGreaterThan(230);
      }
    }
  }

  @Test
  void manyPostersAtOnce_takeNoPlaceInTheQueue() throws IOException {
    Path films = Files.createDirectory(work.resolve("films"));
    for (int number = 0; number < 30; number++) {
      Files.copy(Fixtures.file(clip("plain.mp4", "-g 10")), films.resolve(number + ".mp4"));
    }
    try (Rig rig = new Rig(films, work.resolve("cache"), "workers=1", "queue=0")) {
      List<CompletableFuture<Rig.Answer>> posters =
          IntStream.range(0, 30)
              .mapToObj(number -> rig.getLater("/" + number + ".mp4?sf_poster=1"))
              .toList();
      assertThat(posters).allSatisfy(poster -> poster.join().ok());
    }
  }
}
