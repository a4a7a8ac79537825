package dev.streamfit.packaging.adapt;

import dev.streamfit.io.RecordJson;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.read.IdleReaders;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.SegmentTable;
import dev.streamfit.packaging.source.Segmentation;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.transcode.probe.FileSurvey;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Makes a few segments of a sample and throws them away, so that the first viewer does not wait for
 * the JVM to load and compile the engine.
 */
public final class WarmUp {
  private static final int KBPS = 400;

  /** Chosen: enough work for the optimising compiler to take up the analysis. */
  private static final int SEGMENTS = 2;

  private WarmUp() {}

  /** It stops early, without a failure, once {@code unwanted} is true. */
  public static void run(Source sample, Settings settings, BooleanSupplier unwanted) {
    try (IdleReaders readers = new IdleReaders()) {
      SeekableFile source = new SeekableFile(sample, "", readers).until(unwanted);
      SegmentedFile file = SegmentedFile.of(sample.name(), FileSurvey.of(source));

      RenditionPlanner planner = new RenditionPlanner(settings);
      Probe probe = planner.probe(source, file);
      FileSegment.Format format = new FileSegment.Format(Segmentation.SHORT, false, -1);
      Rendition rendition = planner.plan(probe, file, format, KBPS, 0).rendition();
      SegmentTable table = file.table(Segmentation.SHORT);
      for (int index = 0;
          index < Math.min(SEGMENTS, table.count()) && !unwanted.getAsBoolean();
          index++) {
        new SegmentTranscoder(settings)
            .transcode(
                new FileSegment(source, file, format, index),
                rendition,
                KBPS,
                new JobControl(false, unwanted));
        planner.probe(source, file);
      }
      file.info()
          .audio()
          .ifPresent(track -> file.audio(track, KBPS / 8).fragment(source, table, 0));
      RecordJson.write(List.of(file, probe));
    } catch (StreamfitException stopped) {
      // A viewer's own request has taken over, and will meet any real fault itself.
    }
  }
}
