package dev.streamfit.bench;

import dev.streamfit.testing.DecoderFuzz;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import org.bytedeco.javacpp.Pointer;

/**
 * Feeds the decoders seeded mutations, a thousand by default, and watches time, memory and threads.
 */
public final class FuzzBench {
  private static final int ROWS = 5;

  private static long lastNanos;
  private static double slowestSeconds;

  private FuzzBench() {}

  public static void main(String[] args) throws IOException {
    int count = args.length == 0 ? 1000 : Integer.parseInt(args[0]);
    DecoderFuzz fuzz = new DecoderFuzz(Files.createDirectories(Footage.scratch("fuzz")));
    Table table =
        new Table(
            "Damaged inputs, transcoded in one process",
            "done",
            "slowest so far, s",
            "resident, MB",
            "threads",
            "open files");
    lastNanos = System.nanoTime();
    int refused =
        fuzz.run(
            count,
            done -> {
              slowestSeconds = Math.max(slowestSeconds, (System.nanoTime() - lastNanos) / 1e9);
              if (done % Math.max(1, count / ROWS) == 0) {
                System.gc();
                table.row(
                    done,
                    slowestSeconds,
                    Pointer.physicalBytes() / 1_000_000,
                    entries("task"),
                    entries("fd"));
              }
              lastNanos = System.nanoTime();
            });
    System.out.println(
        "\n" + (count - refused) + " transcoded, " + refused + " refused with a reason.");
  }

  private static int entries(String ofProcess) {
    return new File("/proc/self", ofProcess).list().length;
  }
}
