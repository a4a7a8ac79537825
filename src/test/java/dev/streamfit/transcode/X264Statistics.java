package dev.streamfit.transcode;

import dev.streamfit.io.Source;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Runs a low-latency transcode with x264's statistics on, and pairs them with stage one's counts.
 */
public final class X264Statistics {
  private static final Pattern BITS = Pattern.compile("tex:(\\d+) mv:(\\d+) misc:(\\d+)");

  /**
   * One P frame. x264 files CBP and QP bits under texture, and type and intra bits under motion.
   *
   * @param bits texture, motion and other
   */
  public record Truth(TermCounts counts, int[] bits) {}

  private X264Statistics() {}

  public static List<Truth> of(Path clip, Settings settings, Path folder) throws IOException {
    Path statistics = folder.resolve("x264.stats");
    List<TermCounts> counts = new ArrayList<>();
    Settings logged =
        settings.withLowLatency(true).withX264Parameters("pass=1:stats=" + statistics);
    Listener listener =
        new Listener() {
          @Override
          public void onCounts(TermCounts frame) {
            counts.add(frame);
          }
        };
    Transcoder.transcode(
        Source.of(clip), Output.of(folder.resolve("statistics.mp4")), logged, listener);
    List<Truth> frames = new ArrayList<>();
    Matcher line = BITS.matcher(Files.readString(statistics));
    while (line.find()) {
      frames.add(
          new Truth(
              counts.get(frames.size()),
              IntStream.rangeClosed(1, 3)
                  .map(group -> Integer.parseInt(line.group(group)))
                  .toArray()));
    }
    return frames.subList(1, frames.size());
  }
}
