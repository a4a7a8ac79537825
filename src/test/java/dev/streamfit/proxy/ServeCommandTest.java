package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.proxy.config.SettingValues;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code streamfit serve} as people start it. */
class ServeCommandTest {
  @TempDir Path work;

  @NeedsPrograms
  @Test
  void chromiumPlaysThePrintedUrlToTheEndAndATermSignalStopsTheProxy() throws Exception {
    Process process =
        ServeProcess.start(
            List.of("-Xms128m", "-XX:TieredStopAtLevel=1"), "--cache-dir", work.toString());
    try (Browser browser = new Browser()) {
      String line =
          new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8)).readLine();
      assertThat(line).matches("Play +http://127.0.0.1:\\d+/sample.mp4/play");
      browser.open(line.substring(line.indexOf("http")));
      browser.await(
          "document.querySelector('video')?.ended || document.querySelector('video')?.error");

      assertThat(browser.run("return document.querySelector('video').error")).isNull();
      assertThat(
              ((Number) browser.run("return document.querySelector('video').currentTime"))
                  .doubleValue())
          .isBetween(7.9, 8.2);
      assertThat(
              (Long)
                  browser.run("return document.querySelector('video').webkitAudioDecodedByteCount"))
          .isPositive();
      assertThat((Long) browser.run("return document.querySelector('video').videoWidth"))
          .isPositive();
    } finally {
      process.destroy();
    }
    assertThat(Hang.ends(process)).isTrue();
  }

  @Test
  void allMistakesAreReportedTogether() throws IOException {
    Path file =
        Files.writeString(
            work.resolve("config.json"),
            "{\"cache-size\": \"lots\", \"colour\": 1, \"version\": 2}");
    Run run =
        Run.streamfit(
            "serve",
            "--config",
            file,
            "--origin",
            "ftp://me:secret@host",
            "--listen",
            "nowhere",
            "--workers",
            "0",
            "--tls-cert",
            file,
            "--rates",
            "100,x",
            "--signing-key",
            "short");

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err())
        .contains(
            "cache-size",
            "'colour'",
            "version 2",
            "--origin",
            "--listen",
            "--workers",
            "--tls-key",
            "--rates",
            "--signing-key")
        .doesNotContain("secret");
    assertThat(run.err().lines()).hasSize(10).allMatch(line -> line.startsWith("streamfit: "));
  }

  @Test
  void flagsWinOverTheEnvironmentAndThatOverTheFile() throws IOException {
    String json =
        "\uFEFF{\r\n// a comment\r\n\"workers\": 1, \"queue\": 1, \"cacheSize\": \"5 MB\", \"prefetch\": false, \"rates\": [400, 200],}";
    Path file = Files.write(work.resolve("config.json"), json.getBytes(StandardCharsets.UTF_16LE));
    Map<String, String> environment =
        Map.of(
            "STREAMFIT_WORKERS",
            "2",
            "STREAMFIT_QUEUE",
            "2",
            "STREAMFIT_ORIGIN",
            "http://127.0.0.1:1 /live=http://127.0.0.1:2/a");
    SettingValues values =
        SettingValues.gather(Map.of(Setting.WORKERS, List.of("3")), environment, file);
    ProxyConfig config = new ProxyConfig(values);

    assertThat(values.mistakes()).isEmpty();
    assertThat(
            List.of(
                config.workers, config.queue, config.cacheBytes, config.prefetch, config.ratesKbps))
        .containsExactly(3, 2, 5_000_000L, false, List.of(200, 400));
    assertThat(config.mounts).extracting(Mount::prefix).containsExactly("/", "/live/");
  }

  @Test
  void aPortThatIsTakenIsNamed() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Run.streamfit(
              "serve",
              "--origin",
              work,
              "--cache-dir",
              work,
              "--admin",
              "0",
              "--listen",
              taken.getLocalPort())
          .failed(1, ":" + taken.getLocalPort(), "--listen");
    }
  }

  @NeedsPrograms
  @Test
  void signingFollowsTheDocumentedFormula() throws IOException {
    String key = "a secret of some length";
    long beforeSeconds = Instant.now().getEpochSecond();
    String signed =
        Run.streamfit(
                "serve",
                "--signing-key",
                key,
                "--sign",
                "/a b.mp4?id=3&kbps=600",
                "--sign-for",
                "1h")
            .succeeded()
            .out()
            .strip();
    String expiry = signed.replaceFirst(".*sf_expires=(\\d+).*", "$1");
    Path message =
        Files.writeString(
            work.resolve("message"), "/a%20b.mp4?id=3\nkbps=600&sf_expires=" + expiry);
    byte[] mac =
        HexFormat.of()
            .parseHex(
                Witness.run("openssl", "dgst", "-sha256", "-r", "-hmac", key, message)
                    .substring(0, 64));

    assertThat(Long.parseLong(expiry) - 3600)
        .isBetween(beforeSeconds, Instant.now().getEpochSecond());
    assertThat(signed)
        .isEqualTo(
            "/a%20b.mp4?id=3&kbps=600&sf_expires="
                + expiry
                + "&sf_sig="
                + Base64.getUrlEncoder().withoutPadding().encodeToString(mac));
  }
}
