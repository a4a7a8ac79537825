package dev.streamfit.testing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.Plane;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The files in {@code testvectors/}. */
public final class TestVectors {
  public static final Path SCENES = Path.of("testvectors", "scenes.y4m");

  private TestVectors() {}

  public static JsonNode expected(String name) {
    return Json.read(Path.of("testvectors", "expected.json")).required(name);
  }

  /** The luma of every frame of a video. */
  public static List<Plane> luma(Path video) {
    List<Plane> planes = new ArrayList<>();
    try (FrameReader reader = FrameReader.open(Source.of(video))) {
      for (Frame next = reader.next(); next != null; next = reader.next()) {
        try (Frame frame = next) {
          planes.add(new Plane(frame.size().width(), frame.size().height()));
          frame.copyLumaTo(planes.get(planes.size() - 1));
        }
      }
    }
    return planes;
  }
}
