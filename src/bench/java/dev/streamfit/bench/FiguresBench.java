package dev.streamfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Source;
import dev.streamfit.sample.Sample;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Draws the README's figures from the built-in sample: quality against rate, and one frame side by
 * side.
 */
public final class FiguresBench {
  private static final int[] RATES_KBPS = {60, 120, 240, 480};
  private static final int SHOWN_KBPS = 120;
  private static final int SHOWN_FRAME = 165;

  private FiguresBench() {}

  public static void main(String[] args) throws IOException {
    Path sample = Footage.scratch("sample.mp4");
    Sample.copyTo(sample);
    List<JsonNode> ours = new ArrayList<>();
    List<JsonNode> plain = new ArrayList<>();
    for (int kbps : RATES_KBPS) {
      Path fitted = Footage.scratch("sample-ours-" + kbps + ".mp4");
      Path capped = Footage.scratch("sample-plain-" + kbps + ".mp4");
      Transcoder.transcode(Source.of(sample), Output.of(fitted), Footage.at(kbps), Listener.NONE);
      Witness.ffmpeg(
          "-i",
          sample,
          "-an",
          "-preset",
          "veryfast",
          "-b:v",
          kbps + "k",
          "-maxrate",
          kbps + "k",
          "-bufsize",
          2 * kbps + "k",
          capped);
      ours.add(Footage.judge(sample, fitted));
      plain.add(Footage.judge(sample, capped));
      System.out.println(
          kbps + "k: " + ours.get(ours.size() - 1) + " against " + plain.get(plain.size() - 1));
      if (kbps == SHOWN_KBPS) {
        String frame = "select=eq(n\\," + SHOWN_FRAME + "),scale=960:540,crop=480:400:240:120";
        Witness.ffmpeg(
            "-i",
            capped,
            "-i",
            fitted,
            "-lavfi",
            "[0]" + frame + ",pad=488:400:color=white[a];[1]" + frame + "[b];[a][b]hstack",
            "-frames:v",
            1,
            "-q:v",
            2,
            "docs/side-by-side.jpg");
      }
    }
    Files.writeString(Path.of("docs/rate-quality.svg"), plot(ours, plain));
  }

  private static String plot(List<JsonNode> ours, List<JsonNode> plain) {
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns='http://www.w3.org/2000/svg' width='560' height='300' font-family='sans-serif' font-size='13'>\n");
    svg.append("<rect width='560' height='300' fill='white'/>\n");
    for (int quality = 0; quality <= 100; quality += 20) {
      svg.append("<path d='M55 %d H540' stroke='#ddd'/>\n".formatted(y(quality)))
          .append(text(35, y(quality) + 4, "black", quality));
    }
    for (int kbps : RATES_KBPS) {
      svg.append(text(x(kbps), 272, "black", kbps));
    }
    svg.append(text(300, 292, "black", "video rate reached, kbit/s"))
        .append(text(85, 14, "black", "quality (VMAF-NEG)"));
    return svg.append(line(ours, "#1f6feb", "streamfit", -12))
        .append(line(plain, "#d9730d", "x264 veryfast, capped", 40))
        .append("</svg>\n")
        .toString();
  }

  private static String line(List<JsonNode> points, String colour, String label, int labelShift) {
    List<int[]> places =
        points.stream()
            .map(
                point ->
                    new int[] {x(point.get("kbps").asDouble()), y(point.get("quality").asDouble())})
            .toList();
    String path =
        places.stream().map(place -> place[0] + "," + place[1]).collect(Collectors.joining(" "));
    String dots =
        places.stream()
            .map(
                place ->
                    "<circle cx='%d' cy='%d' r='4' fill='%s'/>\n"
                        .formatted(place[0], place[1], colour))
            .collect(Collectors.joining());
    return "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>\n"
            .formatted(path, colour)
        + dots
        + text(places.get(1)[0] + labelShift, places.get(1)[1] + labelShift, colour, label);
  }

  private static String text(int x, int y, String colour, Object text) {
    return "<text x='%d' y='%d' fill='%s' text-anchor='middle'>%s</text>\n"
        .formatted(x, y, colour, text);
  }

  private static int x(double kbps) {
    return (int) (110 + 130 * Math.log(kbps / RATES_KBPS[0]) / Math.log(2));
  }

  private static int y(double quality) {
    return (int) (255 - 2.25 * quality);
  }
}
