package dev.streamfit.bench;

import dev.streamfit.testing.Libvmaf;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * {@code speed [SECONDS]}: the default metrics against libvmaf's VMAF on every frame of 720p,
 * start-up included. {@code memory}: the peak for one minute and for ten, by GNU time.
 */
public final class CompareSpeedBench {
  private static final Path LAUNCHER = Path.of("bin", "streamfit");

  private CompareSpeedBench() {}

  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "compare-bench"));
    if (arguments.length > 0 && arguments[0].equals("memory")) {
      for (int seconds : new int[] {60, 600}) {
        List<Path> pair = looped(folder, Shared.clip("bikes.mp4"), seconds);
        String printed =
            Witness.run("time", "-f", "%M", LAUNCHER, "compare", pair.get(0), pair.get(1));
        System.out.printf(
            "%d s: %d MB resident at most%n",
            seconds, Long.parseLong(printed.strip().replaceFirst("(?s).*\n", "")) / 1024);
      }
      return;
    }
    List<Path> pair =
        looped(
            folder,
            Shared.clip("dog.mp4"),
            arguments.length > 1 ? Integer.parseInt(arguments[1]) : 60);
    double ours = seconds(() -> Witness.run(LAUNCHER, "compare", pair.get(0), pair.get(1)));
    double theirs = seconds(() -> Libvmaf.score(pair.get(0), pair.get(1), ""));
    System.out.printf(
        Locale.ROOT,
        "compare %.1f s, libvmaf %.1f s: %.1f times as fast%n",
        ours,
        theirs,
        theirs / ours);
  }

  /** A clip and an encode of it, each repeated to a length. */
  private static List<Path> looped(Path folder, Path clip, int seconds) {
    Path encode = folder.resolve(clip.getFileName());
    if (!Files.exists(encode)) {
      Witness.ffmpeg("-i", clip, "-an", "-preset", "veryfast", "-crf", 30, encode);
    }
    List<Path> pair = List.of(folder.resolve("reference.mp4"), folder.resolve("distorted.mp4"));
    for (int side = 0; side < 2; side++) {
      Witness.ffmpeg(
          "-stream_loop",
          -1,
          "-an",
          "-i",
          side == 0 ? clip : encode,
          "-t",
          seconds,
          "-c",
          "copy",
          pair.get(side));
    }
    return pair;
  }

  private static double seconds(Runnable work) {
    long startNs = System.nanoTime();
    work.run();
    return (System.nanoTime() - startNs) / 1e9;
  }
}
