package dev.streamfit.bench;

import dev.streamfit.sample.SyntheticClip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Draws the built-in sample again, over the file that the jar ships. */
public final class SampleBench {
  private static final Path SHIPPED = Path.of("src/main/resources/dev/streamfit/sample/sample.mp4");

  private SampleBench() {}

  public static void main(String[] args) throws IOException {
    byte[] before = Files.readAllBytes(SHIPPED);
    SyntheticClip.write(SHIPPED);
    boolean same = Arrays.equals(before, Files.readAllBytes(SHIPPED));
    System.out.println(SHIPPED + (same ? " is the same" : " has changed; run bin/bench figures"));
  }
}
