package dev.streamfit.transcode;

import static dev.streamfit.transcode.Transcodes.at;
import static dev.streamfit.transcode.Transcodes.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.picture.Size;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.pipeline.Listener;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsPrograms
class LowLatencyTest {
  @TempDir Path folder;

  private Transcodes.Done encode(Path clip, double kbps, RateModel model) {
    return run(
        clip,
        folder.resolve("out.mp4"),
        at(kbps).withFixed(Clips.SIZE, 1).withLowLatency(true).withRateModel(model));
  }

  private static double deviation(Transcodes.Done done, double kbps) {
    return done.packets().stream()
        .skip(1)
        .mapToDouble(packet -> Math.abs(packet.bytes() * 0.008 * Clips.FPS / kbps - 1))
        .average()
        .orElseThrow();
  }

  @Test
  void everyFrameAndEverySecondGetsItsShareAcrossCuts() {
    Transcodes.Done done = encode(Clips.base(), 400, RateModel.RHO);
    assertThat(done.frames().stream().skip(1))
        .allMatch(frame -> frame.type() == 'P')
        .anyMatch(frame -> frame.qp() % 1 != 0);
    assertThat(deviation(done, 400)).isLessThan(0.05);
    List<Witness.Shown> packets = done.packets();
    for (int frame = 0; frame <= 11 * Clips.FPS; frame++) {
      assertThat(Witness.kbps(packets, (double) frame / Clips.FPS, (double) frame / Clips.FPS + 1))
          .isCloseTo(400, withinPercentage(3));
    }
  }

  @Test
  void largePictureIsSteeredFromASampleOfItsRows() {
    Transcodes.Done done =
        run(
            Clips.brief(),
            folder.resolve("out.mp4"),
            at(1200).withFixed(new Size(1280, 720), 1).withLowLatency(true));
    assertThat(deviation(done, 1200)).isLessThan(0.1);
    assertThat(Witness.kbps(done.packets(), 1, 2)).isCloseTo(1200, withinPercentage(3));
  }

  @Test
  void headerModelBeatsRhoAloneAtALowRate() {
    assertThat(deviation(encode(Clips.base(), 120, RateModel.RHO), 120))
        .isLessThan(deviation(encode(Clips.base(), 120, RateModel.RHO_NO_HEADER), 120));
  }

  @Test
  void framesLeaveWhileThePipeIsStillBeingRead() throws IOException {
    Path live = folder.resolve("live.ts");
    Witness.ffmpeg(
        "-i",
        Clips.base(),
        "-t",
        4,
        "-c:a",
        "copy",
        "-c:v",
        "libx264",
        "-preset",
        "ultrafast",
        "-tune",
        "zerolatency",
        live);
    List<Long> frameStarts = new ArrayList<>();
    Witness.probe(live, "v", "packet=pos")
        .get("packets")
        .forEach(packet -> frameStarts.add(packet.get("pos").asLong()));
    AtomicLong bytesRead = new AtomicLong();
    InputStream trickle =
        new FilterInputStream(Files.newInputStream(live)) {
          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            int count = super.read(into, offset, Math.min(188, length));
            bytesRead.addAndGet(Math.max(0, count));
            return count;
          }

          @Override
          public int available() {
            return 0;
          }
        };
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    List<Long> framesBehind = new ArrayList<>();
    List<Integer> bytesSent = new ArrayList<>();
    Listener watcher =
        new Listener() {
          @Override
          public void onFrame(FrameRecord frame) {
            framesBehind.add(
                frameStarts.stream().filter(start -> start < bytesRead.get()).count()
                    - framesBehind.size()
                    - 1);
            bytesSent.add(sent.size());
          }
        };
    Transcoder.transcode(
        Source.of("pipe", trickle),
        Output.of("pipe", sent, Container.TS),
        at(200).withLowLatency(true),
        watcher);

    // MPEG-TS and H.264 each show a frame's end only by the start of the next.
    assertThat(framesBehind.subList(20, framesBehind.size()))
        .hasSize(100)
        .allMatch(behind -> behind <= 2);
    assertThat(bytesSent).doesNotHaveDuplicates();
    assertThat(Witness.decodingErrors(Files.write(folder.resolve("out.ts"), sent.toByteArray())))
        .isEmpty();
  }

  @Test
  void viewerCanJoinLate() throws IOException {
    Path whole = run(Clips.base(), folder.resolve("out.ts"), at(200).withLowLatency(true)).file();
    byte[] bytes = Files.readAllBytes(whole);
    Path tail =
        Files.write(
            folder.resolve("tail.ts"),
            Arrays.copyOfRange(bytes, bytes.length / 188 / 4 * 188, bytes.length));
    assertThat(Witness.probe(tail, "v", "frame=pts").get("frames").size())
        .isGreaterThan(5 * Clips.FPS);
  }
}
