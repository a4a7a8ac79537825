package dev.streamfit.compare.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Scoring;
import dev.streamfit.compare.align.AlignmentNotes;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TempFolder;
import dev.streamfit.picture.Times;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Base64;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** A page that shows the findings from disk, with no network. */
public final class HtmlReport {
  /** Up to this size the videos travel inside the page; browsers are slow to open more. */
  private static final long MAX_EMBEDDED_BYTES = 64_000_000;

  private static final int WORST_FRAMES = 3;
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private HtmlReport() {}

  /**
   * Writes the page, and long videos into a folder beside it.
   *
   * @param progress told the share that is done, from 0 to 1
   */
  public static void write(ComparisonReport findings, Path page, DoubleConsumer progress) {
    write(findings, page, progress, MAX_EMBEDDED_BYTES);
  }

  static void write(
      ComparisonReport findings, Path page, DoubleConsumer progress, long maxEmbeddedBytes) {
    try (TempFolder scratch = new TempFolder();
        PendingFile file = new PendingFile(page)) {
      List<Path> copies =
          IntStream.rangeClosed(0, findings.videos().size())
              .mapToObj(at -> scratch.file("copy-" + at + ".mp4"))
              .toList();
      ObjectNode data = gather(findings, copies, progress);
      boolean embedded =
          copies.stream().mapToLong(copy -> copy.toFile().length()).sum() <= maxEmbeddedBytes;
      if (!embedded) {
        moveBeside(page, copies, data.putArray("video_urls"));
      }
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file.path()))) {
        print(out, data, embedded ? copies : List.of());
      }
      file.commit();
    } catch (IOException e) {
      throw StreamfitException.writing(page.toString(), e);
    }
  }

  /** Makes the copies, the reference's first, and returns what the page shows. */
  private static ObjectNode gather(
      ComparisonReport findings, List<Path> copies, DoubleConsumer progress) {
    Comparison first = findings.videos().get(0);
    Source reference = first.pairs().reference();
    ViewingCopy.write(reference, reference, Long.MAX_VALUE, copies.get(0));
    ObjectNode data =
        findings
            .toJson(true)
            .put("shape", AlignmentNotes.displayAspect(first.referenceInfo()))
            .put("map", findings.scoring().mapName());
    ArrayNode times = data.putArray("seconds");
    IntStream.rangeClosed(0, first.referenceTimeline().count())
        .forEach(frame -> times.add(Times.seconds(first.timeUs(frame))));
    ArrayNode metrics = data.putArray("metrics");
    findings
        .scoring()
        .metrics()
        .forEach(
            metric ->
                metrics
                    .addObject()
                    .put("id", metric.id())
                    .put("label", findings.scoring().label(metric))
                    .put("decimals", metric.decimals())
                    .put("higher_is_better", metric.higherIsBetter()));
    for (int at = 0; at < findings.videos().size(); at++) {
      progress.accept((at + 1.0) / copies.size());
      copyAndDescribe(
          findings.videos().get(at),
          findings.scoring(),
          copies.get(at + 1),
          (ObjectNode) data.get("results").get(at));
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
            byRank
                .get(rank)
                .put("picture", PngDataUrls.ofPicture(distorted.picture, video.info().colour()))
                .put(
                    "map",
                    PngDataUrls.ofMap(
                        scoring.map(reference.picture.luma(), distorted.picture.luma())));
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
      urls.add(
          URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20")
              + "/"
              + copy.getFileName());
    }
  }

  private static void print(OutputStream out, ObjectNode data, List<Path> embedded)
      throws IOException {
    print(
        out,
        resource("report.html")
            + "<style>"
            + resource(UPLOT + "uPlot.min.css")
            + resource("report.css")
            + "</style>\n");
    // With no '<' in it, no file name can end the element.
    print(
        out,
        "<script type=\"application/json\" id=\"data\">"
            + Json.compact(data).replace("<", "\\u003c")
            + "</script>\n");
    for (Path copy : embedded) {
      print(out, "<script type=\"text/plain\" class=\"video\">");
      out.write(Base64.getEncoder().encode(Files.readAllBytes(copy)));
      print(out, "</script>\n");
    }
    for (String script : List.of(UPLOT + "uPlot.iife.min.js", "player.js", "report.js")) {
      print(out, "<script>" + resource(script) + "</script>\n");
    }
  }

  private static void print(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(StandardCharsets.UTF_8));
  }

  private static String resource(String path) {
    return BundledResources.text(HtmlReport.class, path);
  }
}
