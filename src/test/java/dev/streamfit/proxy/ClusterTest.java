package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Hang;
import dev.streamfit.testing.Manual;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three nodes in JVMs of their own, behind docker/nginx with other addresses, longer time-outs and
 * a header that names the node.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@NeedsPrograms
class ClusterTest {
  private static final int SEGMENTS = 6;
  private static final String HLS = "-c copy -f hls -hls_time 2 -hls_playlist_type vod";

  @TempDir static Path work;
  private static FakeOrigin origin;
  private static List<ServeProcess> nodes = List.of();
  private static Nginx front;
  private static String playlist;

  @BeforeAll
  static void start() throws IOException {
    playlist = Fixtures.fromBase("cluster/index.m3u8", HLS);
    origin = new FakeOrigin(Fixtures.ROOT);
    nodes = IntStream.range(0, 3).parallel().mapToObj(ClusterTest::startNode).toList();
    String servers = Files.readString(Path.of("docker/nginx/nodes.conf"));
    for (int node = 0; node < nodes.size(); node++) {
      servers =
          servers.replace(
              "node" + (node + 1) + ":8080", nodes.get(node).url("").replace("http://", ""));
    }
    String[] halves =
        Files.readString(Path.of("docker/nginx/streamfit.conf"))
            .replace("include nodes.conf;", servers)
            .replaceAll("(proxy_(connect|read)_timeout) \\w+", "$1 " + Hang.SETTING)
            .split("server \\{\\s+listen 8080;");
    front =
        new Nginx(
            work,
            halves[0],
            "add_header Node $upstream_addr;" + halves[1].substring(0, halves[1].lastIndexOf('}')));
  }

  private static ServeProcess startNode(int number) {
    String prefetch =
        Manual.find(Path.of("docker/compose.yaml"), "STREAMFIT_PREFETCH: \"(\\w+)").get(0);
    try {
      return new ServeProcess(
          List.of("-XX:TieredStopAtLevel=1"),
          "--origin",
          origin.toString(),
          "--cache-dir",
          work.resolve("cache" + number).toString(),
          "--prefetch",
          prefetch);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @AfterAll
  static void stop() {
    nodes.forEach(ServeProcess::close);
    origin.close();
    front.close();
  }

  private static List<Integer> made() {
    return nodes.stream().map(node -> (int) node.metric("streamfit_transcodes_total")).toList();
  }

  @Test
  @Order(1)
  void eachSegment_askedForByManyViewers_isMadeOnce() {
    // On another clock, since a node makes segments with the same bytes only once.
    String ranged =
        Fixtures.fromBase(
            "cluster-ranged/index.m3u8", HLS + " -hls_flags single_file -output_ts_offset 60");
    String film = Rig.send("GET", front + Fixtures.base() + "/master.m3u8?kbps=300").links().get(0);
    List<String> segments =
        Stream.of(front + playlist + "?kbps=300", front + ranged + "?kbps=300", film)
            .flatMap(url -> Rig.send("GET", url).links().stream())
            .toList();
    List<Integer> before = made();

    for (String segment : segments) {
      List<Rig.Answer> answers =
          Stream.of("", "&token=a", "&token=b", "")
              .parallel()
              .map(token -> Rig.send("GET", segment + token).ok())
              .toList();
      assertThat(answers)
          .allSatisfy(answer -> assertThat(answer.body()).isEqualTo(answers.get(0).body()));
      assertThat(answers.get(0).adaptation()).contains("kbps=300");
    }

    List<Integer> after = made();
    List<Integer> shares =
        IntStream.range(0, nodes.size())
            .mapToObj(node -> after.get(node) - before.get(node))
            .toList();
    assertThat(segments).hasSizeGreaterThan(2 * SEGMENTS);
    assertThat(shares.stream().mapToInt(share -> share).sum()).isEqualTo(segments.size());
    assertThat(shares).as("the work is spread").doesNotContain(segments.size());
  }

  @Test
  @Order(2)
  void segments_eachFromAnotherNode_join() {
    List<String> links = Rig.send("GET", front + playlist + "?kbps=480").links();
    List<byte[]> bodies = new ArrayList<>();
    for (int at = links.size() - 1; at >= 0; at--) {
      String target = links.get(at).substring(front.toString().length());
      bodies.add(0, Rig.send("GET", nodes.get(at % nodes.size()).url(target)).ok().body());
    }
    Path joined = Evidence.joined(work, bodies);
    Path source =
        Evidence.joined(
            work,
            Rig.send("GET", origin + playlist).links().stream()
                .map(url -> Rig.send("GET", url).body())
                .toList());

    assertThat(bodies).hasSize(SEGMENTS);
    assertThat(Witness.decodingErrors(joined)).isEmpty();
    assertThat(Evidence.counterJumps(bodies)).isZero();
    assertThat(Evidence.sound(joined)).isEqualTo(Evidence.sound(source));
    assertThat(Evidence.shown(joined, "a")).isEqualTo(Evidence.shown(source, "a"));
    List<Long> shown = Evidence.shown(joined, "v");
    List<Long> all = Evidence.shown(source, "v");
    int divisor = all.size() / shown.size();
    assertThat(shown)
        .isEqualTo(
            IntStream.range(0, all.size() / divisor)
                .mapToObj(at -> all.get(at * divisor))
                .toList());
    Evidence.assertDecodingTimesRise(joined);
  }

  @Test
  @Order(3)
  void killingTheNodeThatAViewerWaitsFor_losesNoFrame() {
    String url = front + playlist + "?kbps=260";
    long frames = Evidence.framesPlayed(url, "0");
    String middle = Rig.send("GET", url).links().get(SEGMENTS / 2);
    String address = "http://" + Rig.send("GET", middle).ok().header("Node");
    ServeProcess owner =
        nodes.stream().filter(node -> node.url("").equals(address)).findFirst().orElseThrow();
    AtomicBoolean killed = new AtomicBoolean();
    origin.hook(
        exchange -> {
          // The owner now holds the viewer's request, and is asking the origin about it.
          if (middle.contains(exchange.getRequestURI().getPath()) && !killed.getAndSet(true)) {
            owner.close();
          }
          return false;
        });

    // ffmpeg retries no segment, and framesPlayed allows it no complaint.
    assertThat(Evidence.framesPlayed(url, "0")).isEqualTo(frames).isGreaterThanOrEqualTo(120);
    assertThat(killed).isTrue();
    assertThat(Rig.send("GET", middle).ok().header("Node"))
        .as("nginx tried another")
        .contains(", ");
  }
}
