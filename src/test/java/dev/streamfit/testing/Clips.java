package dev.streamfit.testing;

import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import dev.streamfit.sample.SyntheticClip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Generated clips. Each is drawn once for each build, and every fork gets a copy of its own. */
public final class Clips {
  public static final Size SIZE = new Size(480, 270);
  public static final int FPS = 30;

  private static final Path DRAWN = Path.of("target", "drawn-clips");
  private static final Map<String, Path> MADE = new ConcurrentHashMap<>();

  private Clips() {}

  /** Twelve seconds with sound, cuts at 5 s and 9 s, and a key frame every two seconds. */
  public static Path base() {
    return made(
        "base.mp4",
        SIZE,
        FPS,
        true,
        new SyntheticClip.Shot(Scene.LANDSCAPE, 150),
        new SyntheticClip.Shot(Scene.BALLS, 120),
        new SyntheticClip.Shot(Scene.LANDSCAPE, 90));
  }

  /** Two seconds with sound. */
  public static Path brief() {
    return made("brief.mp4", SIZE, FPS, true, new SyntheticClip.Shot(Scene.BALLS, 60));
  }

  /** The clip of this name, which is drawn if no test has asked for it before. */
  public static Path made(
      String name, Size size, int fps, boolean sound, SyntheticClip.Shot... shots) {
    return MADE.computeIfAbsent(
        name,
        unused -> {
          try {
            Path file = Files.createDirectories(Fork.folder("test-clips")).resolve(name);
            String recipe = List.of(name, size, fps, sound, List.of(shots)).toString();
            Path drawn =
                DRAWN.resolve(
                    UUID.nameUUIDFromBytes(recipe.getBytes(StandardCharsets.UTF_8)) + name);
            Fork.inTurn(
                () ->
                    drawIfStale(
                        drawn,
                        draft -> SyntheticClip.write(draft, size, fps, List.of(shots), sound)));
            return Files.copy(drawn, file, StandardCopyOption.REPLACE_EXISTING);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private static void drawIfStale(Path clip, Consumer<Path> painter) {
    try {
      long compiledMs =
          SyntheticClip.class.getResource("SyntheticClip.class").openConnection().getLastModified();
      if (clip.toFile().lastModified() <= compiledMs) {
        // Renamed into place, so that an interrupted run leaves no half of a clip.
        Path draft = Files.createDirectories(DRAWN).resolve("draft-" + clip.getFileName());
        painter.accept(draft);
        Files.move(draft, clip, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
