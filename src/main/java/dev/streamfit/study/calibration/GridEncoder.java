package dev.streamfit.study.calibration;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Container;
import dev.streamfit.media.write.VideoPrefix;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Result;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The folder in which a grid is encoded and scored. Whatever is finished there is not done again.
 */
public final class GridEncoder {
  private static final int VERSION = 1;
  private static final Pattern VIDEO_NAME =
      Pattern.compile(
          "(?i)[^.].*\\.(mp4|m4v|mov|mkv|webm|ts|m2ts|mts|avi|flv|y4m|mpg|mpeg|ogv|wmv|mxf)");

  private final Path folder;

  public GridEncoder(Path folder) {
    this.folder = folder;
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw StreamfitException.writing(folder.toString(), e);
    }
  }

  /** The videos in a folder, by name. */
  public static List<Path> videosIn(Path clipFolder) {
    if (Files.isRegularFile(clipFolder)) {
      throw new StreamfitException(
          Kind.BAD_INPUT, clipFolder + ": is a file, not a folder of clips");
    }
    try (Stream<Path> files = Files.list(clipFolder)) {
      return files
          .filter(file -> VIDEO_NAME.matcher(String.valueOf(file.getFileName())).matches())
          .sorted()
          .toList();
    } catch (IOException e) {
      throw StreamfitException.reading(clipFolder.toString(), e);
    }
  }

  /** Takes the first {@code seconds} of a video, and measures them. */
  public ReferenceClip prepare(Path video, double seconds) {
    String name = String.valueOf(video.getFileName());
    Container container = VideoPrefix.containerFor(Source.of(video));
    Path reference =
        folder.resolve(name + "-reference" + (container == Container.MP4 ? ".mp4" : ".mkv"));
    VideoPrefix.copy(Source.of(video), Times.micros(seconds), reference, container);
    Settings settings = Settings.of(new Target.VideoRate(BitRate.ofKbps(1e6)));
    Analysis analysis = Transcoder.analyze(Source.of(reference), settings, OutputFormat.MP4);
    String stamp = video.toFile().length() + "/" + reference.toFile().length() + "/" + seconds;
    return new ReferenceClip(
        name,
        reference,
        stamp,
        analysis.size(),
        analysis.fps(),
        Transcoder.content(Source.of(reference), settings));
  }

  /**
   * Encodes every point of the grid and, given a scorer, scores it. Several threads report how many
   * are done.
   */
  public List<Observation> observe(
      List<ReferenceClip> clips,
      EncodeGrid grid,
      @Nullable EncodeScorer scorer,
      IntConsumer progress) {
    AtomicInteger done = new AtomicInteger();
    ExecutorService workers =
        Executors.newFixedThreadPool(Math.max(2, Runtime.getRuntime().availableProcessors() / 2));
    try {
      List<Future<Observation>> futures = new ArrayList<>();
      for (ReferenceClip clip : clips) {
        for (EncodeGrid.Point point : grid.points(clip)) {
          futures.add(
              workers.submit(
                  () -> {
                    Observation observation = observe(clip, point, scorer);
                    progress.accept(done.incrementAndGet());
                    return observation;
                  }));
        }
      }
      List<Observation> observations = new ArrayList<>();
      for (Future<Observation> future : futures) {
        observations.add(future.get());
      }
      return observations;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StreamfitException(Kind.CANCELLED, "cancelled", e);
    } finally {
      stop(workers);
    }
  }

  private static void stop(ExecutorService workers) {
    workers.shutdownNow();
    try {
      // x264 must not be in mid-frame when the process exits.
      workers.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Observation observe(
      ReferenceClip clip, EncodeGrid.Point point, @Nullable EncodeScorer scorer) {
    Candidate candidate = point.candidate();
    String name =
        clip.name()
            + "-"
            + candidate.size()
            + "-1in"
            + candidate.divisor()
            + "-"
            + Math.round(point.rate().kbps())
            + "k";
    Path encode = folder.resolve(name + ".mp4");
    Path notes = folder.resolve(name + ".json");
    JsonNode kept = Files.exists(notes) && Files.exists(encode) ? Json.read(notes) : Json.object();
    ObjectNode facts;
    if (kept instanceof ObjectNode current
        && kept.path("version").asInt() == VERSION
        && kept.path("stamp").asText().equals(clip.fingerprint())) {
      facts = current;
    } else {
      Settings settings =
          Settings.of(new Target.VideoRate(point.rate()))
              .withFixed(candidate.size(), candidate.divisor());
      Result result =
          Transcoder.transcode(
              Source.of(clip.reference()), Output.of(encode), settings, Listener.NONE);
      facts =
          Json.object()
              .put("version", VERSION)
              .put("stamp", clip.fingerprint())
              .put("bits_per_second", result.videoRate().bitsPerSecond());
      facts.put("spatial_psnr", SpatialPsnr.of(clip.reference(), encode)).putObject("scores");
      PendingFile.write(notes, Json.pretty(facts));
    }
    Observation observation =
        new Observation(
            clip,
            candidate,
            point.rate(),
            facts.path("bits_per_second").asDouble(),
            facts.path("spatial_psnr").asDouble(),
            Double.NaN,
            0);
    if (scorer == null) {
      return observation;
    }
    ObjectNode scores = facts.withObjectProperty("scores");
    if (scores.has(scorer.name())) {
      return observation.scored(
          scores.get(scorer.name()).asDouble(), EncodeScorer.DEFAULT_TOLERANCE);
    }
    EncodeScorer.Score score = scorer.score(clip.reference(), encode);
    if (!scorer.isHuman()) {
      scores.put(scorer.name(), score.value());
      PendingFile.write(notes, Json.pretty(facts));
    }
    return observation.scored(score.value(), score.tolerance());
  }
}
