package dev.streamfit.compare.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.compare.Scoring;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.PlotPage;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TempFolder;
import dev.streamfit.picture.Times;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Base64;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** A report as a page that opens from disk and needs no network. */
public final class HtmlReport {
  /** Up to this size the videos are embedded; browsers are slow to open a larger page. */
  private static final long MAX_EMBEDDED_BYTES = 64_000_000;

  private static final int WORST_FRAMES = 3;

  private HtmlReport() {}

  /**
   * Writes the page, and long videos into a folder beside it.
   *
   * @param progress told the share that is done, from 0 to 1
   */
  public static void write(ComparisonReport report, Path page, DoubleConsumer progress) {
    write(report, page, progress, MAX_EMBEDDED_BYTES);
  }

  static void write(
      ComparisonReport report, Path page, DoubleConsumer progress, long maxEmbeddedBytes) {
    try (TempFolder folder = new TempFolder();
        PendingFile file = new PendingFile(page)) {
      List<Path> copies =
          IntStream.rangeClosed(0, report.videos().size())
              .mapToObj(at -> folder.file("copy-" + at + ".mp4"))
              .toList();
      ObjectNode data = gather(report, copies, progress);
      boolean embedded =
          copies.stream().mapToLong(copy -> copy.toFile().length()).sum() <= maxEmbeddedBytes;
      if (!embedded) {
        moveBeside(page, copies, data.putArray("video_urls"));
      }
      try (Writer out =
          new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(file.path()), UTF_8))) {
        print(out, data, embedded ? copies : List.of());
      }
      file.commit();
    } catch (IOException e) {
      throw StreamfitException.writing(page.toString(), e);
    }
  }

  /** Makes the copies, the reference's first, and returns what the page shows. */
  private static ObjectNode gather(
      ComparisonReport report, List<Path> copies, DoubleConsumer progress) {
    Comparison first = report.videos().get(0);
    Source reference = first.pairs().reference();
    ViewingCopy.write(reference, reference, Long.MAX_VALUE, copies.get(0));
    Scoring scoring = report.scoring();
    ObjectNode data = report.toJson(true);
    data.put("shape", first.referenceInfo().displayAspect()).put("map", scoring.mapName());
    ArrayNode times = data.putArray("seconds");
    IntStream.rangeClosed(0, first.referenceTimeline().count())
        .forEach(frame -> times.add(Times.seconds(first.timeUs(frame))));
    ArrayNode metrics = data.putArray("metrics");
    for (Metric metric : scoring.metrics()) {
      ObjectNode entry =
          metrics.addObject().put("id", metric.id()).put("label", scoring.label(metric));
      entry.put("decimals", metric.decimals()).put("higher_is_better", metric.higherIsBetter());
    }
    for (int at = 0; at < report.videos().size(); at++) {
      progress.accept((at + 1.0) / copies.size());
      ObjectNode result = (ObjectNode) data.get("results").get(at);
      copyAndDescribe(report.videos().get(at), scoring, copies.get(at + 1), result);
    }
    return data;
  }

  private static void copyAndDescribe(
      Comparison video, Scoring scoring, Path copy, ObjectNode result) {
    List<Integer> worst = video.worstFrames(scoring.metrics().get(0), WORST_FRAMES);
    ArrayNode stills = result.putArray("worst");
    List<ObjectNode> byRank =
        worst.stream().map(frame -> stills.addObject().put("frame", frame)).toList();
    ArrayNode rates = result.putArray("per_frame_kbps");
    ViewingCopy.writeAligned(
        video,
        copy,
        (pair, reference, distorted) -> {
          rates.add(Json.round(video.kbpsAt(pair), 1));
          int rank = worst.indexOf(video.firstFrame() + pair);
          if (rank >= 0) {
            ObjectNode still = byRank.get(rank);
            still.put("picture", PngDataUrls.ofPicture(distorted.picture(), video.info().colour()));
            still.put("map", PngDataUrls.ofMap(scoring.map(reference.luma(), distorted.luma())));
          }
        });
  }

  private static void moveBeside(Path page, List<Path> copies, ArrayNode urls) throws IOException {
    String name = page.getFileName() + ".videos";
    Path folder = Files.createDirectories(page.resolveSibling(name));
    for (Path copy : copies) {
      try (PendingFile beside = new PendingFile(folder.resolve(copy.getFileName()))) {
        Files.copy(copy, beside.path(), StandardCopyOption.REPLACE_EXISTING);
        beside.commit();
      }
      urls.add(URLEncoder.encode(name, UTF_8).replace("+", "%20") + "/" + copy.getFileName());
    }
  }

  private static void print(Writer out, ObjectNode data, List<Path> embedded) throws IOException {
    String styles = resource(PlotPage.UPLOT + "uPlot.min.css") + resource("report.css");
    out.write(resource("report.html") + "<style>" + styles + "</style>\n");
    // With no '<' in it, no file name can end the element.
    String json = Json.compact(data).replace("<", "\\u003c");
    out.write("<script type=\"application/json\" id=\"data\">" + json + "</script>\n");
    for (Path copy : embedded) {
      out.write("<script type=\"text/plain\" class=\"video\">");
      out.write(Base64.getEncoder().encodeToString(Files.readAllBytes(copy)));
      out.write("</script>\n");
    }
    for (String script : List.of(PlotPage.UPLOT + "uPlot.iife.min.js", "player.js", "report.js")) {
      out.write("<script>" + resource(script) + "</script>\n");
    }
  }

  private static String resource(String path) {
    return BundledResources.text(HtmlReport.class, path);
  }
}
