package dev.streamfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Repeats Othman's Table 4.1 on the Belgian 4G traces and the Norwegian 3G ones. */
public final class SimulationBench {
  /** The thesis's ten rates, each with a height that suits it. */
  private static final int[][] LADDER = {
    {235, 180},
    {375, 216},
    {560, 288},
    {750, 288},
    {1050, 360},
    {1750, 480},
    {2350, 720},
    {3000, 720},
    {4300, 720},
    {5800, 720}
  };

  private static final int SEGMENT_FRAMES = 120;
  private static final int DISTINCT_SEGMENTS = 14;

  /** As long as the thesis's video. */
  private static final int SEGMENTS = 149;

  private SimulationBench() {}

  public static void main(String[] args) throws IOException {
    Path master = ladder();
    for (String traces : List.of("belgium-4g", "norway-3g")) {
      for (int buffer : new int[] {120, 240}) {
        Table table =
            new Table(
                traces + ", buffer of " + buffer + " s",
                "Algorithm",
                "Stalled, s",
                "Start-up, s",
                "Switches",
                "SSIM",
                "Worst SSIM",
                "kbit/s",
                "MB");
        for (JsonNode row :
            Run.streamfit(
                    "simulate",
                    "--manifest",
                    master,
                    "--traces",
                    Shared.path("traces/" + traces),
                    "--buffer",
                    buffer,
                    "--json")
                .json()
                .path("results")) {
          table.row(
              row.path("algorithm").asText(),
              row.path("stall_seconds").asDouble(),
              row.path("startup_seconds").asDouble(),
              row.path("switches").asDouble(),
              row.path("mean_quality").asText(),
              row.path("worst_quality").asText(),
              row.path("mean_kbps").asInt(),
              Math.round(row.path("bytes").asDouble() / 1e6));
        }
      }
    }
  }

  /** Under a minute of footage, over and over, with ffmpeg's SSIM for each segment beside it. */
  private static Path ladder() throws IOException {
    Path folder = Files.createDirectories(Footage.scratch("ladder"));
    Path master = folder.resolve("master.m3u8");
    if (Files.exists(master)) {
      return master;
    }
    Path source =
        Footage.joined("minute.mp4", 10, "dog", "cups", "craft", "flower", "juggle", "bunny");
    StringBuilder text =
        new StringBuilder("#EXTM3U\n#EXT-X-STREAMFIT-QUALITY:URI=\"quality.json\"\n");
    Map<Long, SegmentQuality> quality = new TreeMap<>();
    for (int[] rung : LADDER) {
      Path once = folder.resolve(rung[0] + "-once.m3u8");
      String coding =
          "-vf scale=-2:%d -c:v libx264 -preset veryfast -b:v %dk -maxrate %2$dk -bufsize %dk -g %d -sc_threshold 0 -f hls -hls_time 4 -hls_playlist_type vod"
              .formatted(rung[1], rung[0], 2 * rung[0], SEGMENT_FRAMES);
      Witness.ffmpeg(
          Stream.of(Stream.of("-i", source), Stream.of(coding.split(" ")), Stream.of(once))
              .flatMap(words -> words)
              .toArray());
      List<Double> frames =
          Pattern.compile(" Y:([\\d.]+)")
              .matcher(
                  Witness.ffmpeg(
                      "-i",
                      once,
                      "-i",
                      source,
                      "-lavfi",
                      "[0]scale=1280:720,settb=1/30,setpts=N[a];[1]settb=1/30,setpts=N[b];[a][b]ssim=-",
                      "-f",
                      "null",
                      "-"))
              .results()
              .map(found -> Double.valueOf(found.group(1)))
              .toList();
      StringBuilder playlist = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:4\n");
      List<Double> segments = new ArrayList<>();
      for (int at = 0; at < SEGMENTS; at++) {
        int first = at % DISTINCT_SEGMENTS * SEGMENT_FRAMES;
        playlist
            .append("#EXTINF:4,\n")
            .append(rung[0])
            .append("-once")
            .append(at % DISTINCT_SEGMENTS)
            .append(".ts\n");
        segments.add(
            frames.subList(first, first + SEGMENT_FRAMES).stream()
                .mapToDouble(each -> each)
                .average()
                .orElseThrow());
      }
      Files.writeString(folder.resolve(rung[0] + ".m3u8"), playlist + "#EXT-X-ENDLIST\n");
      quality.put(1000L * rung[0], new SegmentQuality("ssim", segments));
      text.append("#EXT-X-STREAM-INF:BANDWIDTH=%d000\n%1$d.m3u8\n".formatted(rung[0]));
    }
    Files.writeString(folder.resolve("quality.json"), SegmentQuality.sideFile(quality));
    return Files.writeString(master, text);
  }
}
