package dev.streamfit.transcode;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import dev.streamfit.testing.TestVectors;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class VectorsTest {
  @Test
  void generatorDrawsTheStoredScenes() throws IOException {
    ByteArrayOutputStream drawn = new ByteArrayOutputStream();
    drawn.write("YUV4MPEG2 W96 H64 F25:1 Ip A1:1 C420mpeg2\n".getBytes(StandardCharsets.US_ASCII));
    for (Scene scene : List.of(Scene.LANDSCAPE, Scene.BALLS, Scene.PAGE)) {
      for (int frame = 0; frame < 6; frame++) {
        Picture picture = Picture.blank(new Size(96, 64));
        scene.draw(picture, frame / 25.0);
        drawn.write("FRAME\n".getBytes(StandardCharsets.US_ASCII));
        drawn.write(picture.luma().samples());
        drawn.write(picture.cb().samples());
        drawn.write(picture.cr().samples());
      }
    }
    if (System.getProperty("regenerate") != null) {
      Files.write(TestVectors.SCENES, drawn.toByteArray());
    }
    assertThat(TestVectors.SCENES).hasBinaryContent(drawn.toByteArray());
  }
}
