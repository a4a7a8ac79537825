package dev.streamfit.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import io.undertow.Handlers;
import io.undertow.Undertow;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiTest {
  @TempDir Path folder;

  /** Cancels once a fifth is done. */
  private static final class Impatient implements Progress {
    volatile double share;

    @Override
    public void onProgress(double done) {
      share = done;
    }

    @Override
    public boolean isCancelled() {
      return share > 0.2;
    }
  }

  private static void assertFails(ThrowingCallable call, Kind kind, String... words) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(StreamfitException.class, e -> assertThat(e.kind()).isEqualTo(kind))
        .hasMessageContainingAll(words);
  }

  @NeedsPrograms
  @Test
  void transcode_withLimits_keepsThemAndReportsRisingProgress() throws IOException {
    Path output = folder.resolve("out.mp4");
    List<Double> shares = new ArrayList<>();
    Options options = Options.rate("50k").withMaxHeight(144).withFps(0, 15).withPreset("veryfast");

    Outcome outcome = Streamfit.transcode(Clips.base(), output, options, shares::add);

    assertThat(shares).hasSizeGreaterThan(10).isSorted().doesNotHaveDuplicates().endsWith(1.0);
    assertThat(outcome.chosen().fps()).isLessThanOrEqualTo(15);
    assertThat(Witness.probe(output, "v", "stream=height").at("/streams/0/height").asInt())
        .isEqualTo(outcome.chosen().height())
        .isLessThanOrEqualTo(144);
    assertThat(Witness.kbps(Witness.packets(output, "v"), 0, 12))
        .isCloseTo(50, withinPercentage(3))
        .isCloseTo(outcome.videoKbps(), withinPercentage(1));
    assertThat(outcome.bytes()).isEqualTo(Files.size(output));
    assertThat(outcome.duration().toMillis()).isCloseTo(12_000, within(100L));
  }

  @NeedsPrograms
  @Test
  void liveRate_changedMidway_isFollowed() {
    Path output = folder.resolve("out.mp4");
    LiveRate rate = new LiveRate("200k");

    Streamfit.transcode(
        Clips.base(),
        output,
        Options.following(rate),
        share -> rate.set(share < 0.3 ? "200k" : "60k"));

    var packets = Witness.packets(output, "v");
    assertThat(Witness.kbps(packets, 0, 4)).isCloseTo(200, withinPercentage(15));
    assertThat(Witness.kbps(packets, 8, 12)).isCloseTo(60, withinPercentage(20));
    assertFails(() -> rate.set("slow"), Kind.USAGE, "'slow'");
  }

  @NeedsPrograms
  @Test
  void liveRate_held_sendsNoMorePictures() {
    Path output = folder.resolve("out.mp4");
    LiveRate rate = new LiveRate("200k");

    Streamfit.transcode(Clips.base(), output, Options.following(rate), share -> rate.hold());

    var packets = Witness.packets(output, "v");
    assertThat(Witness.kbps(packets, 0, 1)).isPositive();
    assertThat(Witness.kbps(packets, 6, 11)).isZero();
  }

  @Test
  void cancelling_midway_stopsTheWorkAndLeavesNoFile() {
    Impatient transcoding = new Impatient();
    assertFails(
        () ->
            Streamfit.transcode(
                Clips.base(), folder.resolve("out.mp4"), Options.size("400kB"), transcoding),
        Kind.CANCELLED,
        "cancelled");
    Impatient comparing = new Impatient();
    assertFails(
        () -> Streamfit.compare(Clips.base(), Clips.base(), List.of(), comparing),
        Kind.CANCELLED,
        "cancelled");

    assertThat(List.of(transcoding.share, comparing.share)).allMatch(share -> share < 0.9);
    assertThat(folder).isEmptyDirectory();
  }

  @NeedsPrograms
  @Test
  void analyzeAndCompare_agreeWithTheCommandLine() {
    Analysis analysis = Streamfit.analyze(Clips.brief(), Options.rate("60k").withProfile("thesis"));
    var analyzed =
        Run.streamfit("analyze", Clips.brief(), "-b", "60k", "--profile", "thesis", "--json")
            .json();
    assertThat(analysis.candidates())
        .hasSize(analyzed.path("candidates").size())
        .contains(analysis.chosen());
    assertThat(analysis.chosen().quality())
        .isCloseTo(analyzed.at("/chosen/quality").asDouble(), within(0.1));
    assertThat(analysis.sa()).isCloseTo(analyzed.path("sa").asDouble(), within(0.01));

    Path late = folder.resolve("late.mp4");
    Witness.ffmpeg(
        "-i", Clips.brief(), "-an", "-vf", "trim=start_frame=6,setpts=PTS-STARTPTS", late);
    Scores scores = Streamfit.compare(Clips.brief(), late, List.of("SSIM", "psnr"), Progress.NONE);
    var compared = Run.streamfit("compare", Clips.brief(), late, "--json").json();
    assertThat(scores.means().keySet()).containsExactly("ssim", "psnr");
    assertThat(scores.means().get("psnr"))
        .isCloseTo(compared.at("/results/0/metrics/psnr/mean").asDouble(), within(0.01));
    assertThat(scores.offsetFrames()).isEqualTo(6);
  }

  @Test
  void mistakes_areNamedWithTheirKind() throws IOException {
    Path input = Files.copy(Clips.brief(), folder.resolve("in.mp4"));
    Options options = Options.quality(80);
    assertFails(
        () -> Streamfit.transcode(input, folder.resolve("./in.mp4"), options, Progress.NONE),
        Kind.WRITE,
        "also an input");
    assertFails(
        () -> Streamfit.analyze(folder.resolve("no.mp4"), options), Kind.NOT_FOUND, "no.mp4");
    assertFails(() -> Options.rate("fast"), Kind.USAGE, "'fast'");
    assertFails(() -> options.withFps(30, 10), Kind.USAGE, "frame rates");
    assertFails(() -> options.withMaxHeight(0), Kind.USAGE, "16");
    assertFails(
        () ->
            new ProxyHandler(
                Map.of("listen", "80", "workers", "many", "cache-dir", folder.toString())),
        Kind.USAGE,
        "no setting 'listen'",
        "workers: 'many'");
    assertThat(input).hasSameBinaryContentAs(Clips.brief());
  }

  @Test
  void proxyHandler_inAServerWithUndertowsDefaults_adaptsBesideItsOwnRoutes() throws IOException {
    Files.copy(Clips.brief(), folder.resolve("a b+100%.mp4"));
    ProxyHandler proxy =
        new ProxyHandler(
            Map.of(
                "origin",
                folder + " /more=" + Clips.brief().getParent(),
                "cache-dir",
                folder.resolve(".cache").toString(),
                "client-timeout",
                Hang.SETTING,
                "access-log",
                "off"));
    Undertow server =
        Undertow.builder()
            .addHttpListener(
                0,
                "127.0.0.1",
                Handlers.path(proxy)
                    .addExactPath("/own", exchange -> exchange.getResponseSender().send("mine")))
            .addHttpListener(0, "127.0.0.1", proxy.admin())
            .build();
    server.start();
    try {
      List<String> urls =
          server.getListenerInfo().stream()
              .map(each -> "http://127.0.0.1:" + ((InetSocketAddress) each.getAddress()).getPort())
              .toList();
      String playlist = "/a%20b+100%25.mp4/master.m3u8?token=a%26b&kbps=200";
      String media = Rig.send("GET", urls.get(0) + playlist).links().get(0);
      String segment = Rig.send("GET", media).links().get(0);

      assertThat(segment).contains("token=a%26b");
      assertThat(Rig.send("GET", segment).ok().adaptation()).contains("kbps=200");
      assertThat(Rig.send("GET", urls.get(0) + "/more/brief.mp4").ok().body())
          .isEqualTo(Files.readAllBytes(Clips.brief()));
      assertThat(Rig.send("GET", urls.get(0) + "/own").text()).isEqualTo("mine");
      assertThat(Rig.send("GET", urls.get(1) + "/metrics").text()).contains("streamfit_workers");
      proxy.close();
      assertThat(Rig.send("GET", segment).status()).isEqualTo(503);
    } finally {
      server.stop();
    }
  }

  @Test
  void publicSignatures_nameNoInternalType() {
    List<String> named =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.streamfit.api")
                .stream()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getPackageName)
                .filter(name -> name.startsWith("dev.streamfit"))
                .toList();
    assertThat(named).containsOnly("dev.streamfit.api");
  }
}
