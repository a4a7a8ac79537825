package dev.streamfit.release;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** A viewer has a release's manifest and first segment, and the proxy is upgraded under them. */
@NeedsPrograms
class ReleasedUrlsTest {
  /**
   * In levels of 255. Coding at these rates comes to 7 at most, and a wrong segment to 13 or more.
   */
  private static final double MAX_PICTURE_DIFFERENCE = 11;

  private static final double TIME_TOLERANCE_SECONDS = 0.005;

  /** Versions of ffmpeg differ in whether they show the first frame of sound. */
  private static final double SOUND_TOLERANCE_SECONDS = 0.15;

  @TempDir Path work;
  private final ExecutorService viewers = Executors.newFixedThreadPool(2);

  @AfterEach
  void stop() {
    viewers.shutdownNow();
  }

  @TestFactory
  List<DynamicTest> play_acrossAnUpgrade_goesOnAndEveryUrlAnswers() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Release recorded : Release.all()) {
      Release release = recorded.copyInto(work);
      Decoded film =
          Decoded.of(
              Files.copy(release.file("origin/film.mp4"), release.newFile("new/film.mp4")), true);
      for (Viewing viewing : release.list("viewings.json", Viewing.class)) {
        Future<?> run = viewers.submit(() -> resume(release, viewing, film));
        tests.add(dynamicTest(release + ": " + viewing.name(), run::get));
      }
    }
    return tests;
  }

  private static Void resume(Release release, Viewing viewing, Decoded film) throws Exception {
    Path cache = release.file("new/cache-" + viewing.name());
    try (Rig proxy =
        new Rig(release.file("origin"), cache, viewing.settings().toArray(String[]::new))) {
      // Segments come first, since the new proxy has never been asked for their manifest.
      for (Viewing.Play play : viewing.plays()) {
        Path joined = release.file(play.opening());
        Files.write(joined, play.track().rest(proxy.url("")), APPEND);
        Decoded shown = Decoded.of(joined, play.videoFrames() > 0);
        assertPictures(play, shown, film);
        assertSound(play, shown);
      }
      for (Visit visit : viewing.visits()) {
        visit.assertAnswered(proxy.url(""));
      }
    }
    return null;
  }

  private static void assertPictures(Viewing.Play play, Decoded shown, Decoded film) {
    List<Decoded.Frame> pictures = shown.pictures();
    assertThat(pictures).as(play.opening()).hasSize(play.videoFrames());
    double filmStepSeconds = secondsAt(film, 1);
    for (int at = 1; at < pictures.size(); at++) {
      assertThat(secondsAt(shown, at) - secondsAt(shown, at - 1))
          .as("%s: the time before picture %d", play.opening(), at)
          .isPositive()
          .isCloseTo(secondsAt(shown, 1), within(TIME_TOLERANCE_SECONDS));
      int inFilm = (int) Math.round(secondsAt(shown, at) / filmStepSeconds);
      assertThat(shown.difference(at, film, inFilm))
          .as("%s: picture %d against the origin's", play.opening(), at)
          .isLessThan(MAX_PICTURE_DIFFERENCE);
    }
  }

  private static double secondsAt(Decoded video, int picture) {
    return video.pictures().get(picture).seconds() - video.pictures().get(0).seconds();
  }

  private static void assertSound(Viewing.Play play, Decoded shown) {
    assertThat(shown.soundSeconds())
        .as("%s: seconds of sound", play.opening())
        .isCloseTo(play.soundSeconds(), within(SOUND_TOLERANCE_SECONDS));
    for (int at = 1; at < shown.sound().size(); at++) {
      Decoded.Frame before = shown.sound().get(at - 1);
      assertThat(shown.sound().get(at).seconds())
          .as("%s: the start of sound frame %d", play.opening(), at)
          .isCloseTo(before.seconds() + before.durationSeconds(), within(TIME_TOLERANCE_SECONDS));
    }
  }
}
