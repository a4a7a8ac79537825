package dev.streamfit.testing;

import dev.streamfit.io.Source;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Transcodes damaged copies of the test vector, in several codecs and containers. */
public final class DecoderFuzz {
  private static final Map<String, String> FORMS =
      new TreeMap<>(
          Map.of(
              "h264.mp4", "-movflags faststart",
              "h264.ts", "-c:a mp2",
              "raw.h264", "-an",
              "hevc.mkv", "-c:v libx265 -x265-params log-level=none -c:a flac",
              "vp9.webm", "-deadline realtime",
              "mpeg2.mpg", "-c:v mpeg2video -flags +ildct",
              "mpeg4.avi", "-c:v mpeg4",
              "prores.mov", "-frames:v 5 -c:v prores -c:a pcm_s16le",
              "h263.flv", "-c:a aac",
              "raw.y4m", "-frames:v 5 -an"));

  private final Path folder;
  private final List<byte[]> files = new ArrayList<>();

  public DecoderFuzz(Path folder) throws IOException {
    this.folder = folder;
    for (Map.Entry<String, String> form : FORMS.entrySet()) {
      String recipe =
          "-i "
              + TestVectors.SCENES
              + " -f lavfi -i sine=r=48000:d=0.5 -threads 1 -bitexact "
              + form.getValue();
      files.add(Files.readAllBytes(Recipe.make(folder.resolve(form.getKey()), recipe)));
    }
  }

  /** Runs so many mutations, telling {@code after} of each, and returns how many were refused. */
  public int run(int count, IntConsumer after) {
    AtomicInteger done = new AtomicInteger();
    Settings settings = Settings.of(new Target.VideoRate(BitRate.ofKbps(60))).withSalvage(true);
    return Mutator.assertSurvived(
        count,
        mutator -> mutator.mutate(files.get(done.get() % files.size())),
        bytes -> {
          Path output = folder.resolve("out." + List.of("mp4", "mkv", "ts").get(done.get() % 3));
          try {
            Transcoder.transcode(
                Source.of("mutation", bytes), Output.of(output), settings, new Listener() {});
          } finally {
            after.accept(done.incrementAndGet());
          }
        });
  }
}
