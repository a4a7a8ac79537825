package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.testing.NeedsPrograms;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The cache keeps what it may, and gives it only to those whom the origin would serve. */
@NeedsPrograms
class CacheTest {
  private static final String SEGMENT = "/ts/index0.ts?kbps=300";

  @TempDir Path work;
  private FakeOrigin origin;

  @BeforeEach
  void start() throws IOException {
    Fixtures.ts();
    origin = new FakeOrigin(Fixtures.ROOT);
  }

  @AfterEach
  void stop() {
    origin.close();
  }

  private List<File> entries() {
    return List.of(work.resolve("v1").toFile().listFiles());
  }

  @Test
  void anEntrySurvivesARestartButNotDamage() throws IOException {
    byte[] first;
    try (Rig rig = new Rig(origin, work)) {
      first = rig.get(SEGMENT).ok().body();
    }
    Path unfinished = Files.writeString(work.resolve("v1/killed.part"), "half");
    try (Rig rig = new Rig(origin, work)) {
      Rig.Answer again = rig.get(SEGMENT);
      assertThat(again.header("Cache-Status")).contains("hit");
      assertThat(again.body()).isEqualTo(first);
      assertThat(unfinished).doesNotExist();
    }
    Path entry = entries().get(0).toPath();
    Files.write(entry, Arrays.copyOf(Files.readAllBytes(entry), 10_000));
    try (Rig rig = new Rig(origin, work)) {
      Rig.Answer remade = rig.get(SEGMENT);
      assertThat(remade.header("Cache-Status")).contains("miss");
      assertThat(remade.body()).hasSameSizeAs(first);
    }
  }

  @Test
  void theCapHoldsAndTheLeastRecentlyUsedGoesFirst() {
    DiskCache cache = DiskCache.load(work, 5_000_000);
    for (int at = 0; at < 100; at++) {
      try (DiskCache.Writer entry = cache.create(Digests.ofParts(at), "a/b", "mode=snr")) {
        entry.write(new byte[500_000], 0, 500_000);
        assertThat(entries().stream().mapToLong(File::length).sum()).isLessThanOrEqualTo(5_000_000);
        assertThat(cache.open(Digests.ofParts(at))).as("before its commit").isNull();
        entry.commit();
      }
      cache.open(Digests.ofParts(0)).close();
    }

    assertThat(IntStream.range(0, 100).filter(at -> cache.contains(Digests.ofParts(at))))
        .containsExactly(0, 92, 93, 94, 95, 96, 97, 98, 99);
    assertThat(DiskCache.load(work, 1_200_000).usedBytes())
        .isEqualTo(entries().stream().mapToLong(File::length).sum())
        .isBetween(1_000_000L, 1_200_000L);
  }

  @Test
  void aCacheThatCannotBeWrittenFailsNoAnswer() throws IOException {
    try (Rig rig = new Rig(origin, Files.writeString(work.resolve("a-file"), ""))) {
      assertThat(rig.get(SEGMENT).ok().adaptation()).contains("kbps=300");
      assertThat(rig.metric("streamfit_cache_bytes")).isZero();
    }
  }

  @Test
  void theOriginIsAskedAgainUnlessItGaveALifetime() {
    try (Rig rig = new Rig(origin, work)) {
      rig.get(SEGMENT).ok();
      origin.sentBytes().set(0);
      origin.always("Cache-Control", "max-age=600");
      assertThat(rig.get(SEGMENT).header("Cache-Status"))
          .isEqualTo("streamfit; hit; detail=revalidated");
      assertThat(origin.sentBytes()).hasValue(0);

      Rig.Answer fresh = rig.get(SEGMENT);
      assertThat(fresh.header("Cache-Status")).isEqualTo("streamfit; hit");
      assertThat(fresh.header("Cache-Control")).isEqualTo("max-age=600");
      assertThat(origin.seen()).hasSize(2);
    }
  }

  @Test
  void aChangeAtTheOriginIsSeen() throws IOException {
    try (Rig rig = new Rig(origin, work)) {
      Files.write(Fixtures.file("/changing.ts"), Fixtures.bytes("/ts/index0.ts"));
      String before = rig.get("/changing.ts?kbps=300").ok().header("ETag");
      Files.write(Fixtures.file("/changing.ts"), Fixtures.bytes("/ts/index1.ts"));

      assertThat(
              rig.get("/changing.ts?kbps=300", "If-None-Match", before).ok().header("Cache-Status"))
          .contains("miss");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"no-store", "private, max-age=600"})
  void whatMayNotBeStoredIsNot(String control) {
    origin.always("Cache-Control", control);
    try (Rig rig = new Rig(origin, work)) {
      assertThat(rig.get(SEGMENT).ok().header("Cache-Control")).isEqualTo(control);
      assertThat(entries()).isEmpty();
    }
  }

  @Test
  void whatTheOriginRefusesTheCacheNeverGives() {
    String file = Fixtures.fromBase("second.mp4", "-t 1 -c copy") + "?kbps=300";
    try (Rig rig = new Rig(origin, work)) {
      for (String header : List.of("Authorization", "Cookie", "X-Token", "Referer")) {
        AtomicBoolean revoked = new AtomicBoolean();
        origin.hook(
            exchange -> {
              exchange.getResponseHeaders().set("Cache-Control", "public, max-age=600");
              boolean admitted =
                  "good".equals(exchange.getRequestHeaders().getFirst(header)) && !revoked.get();
              return !admitted && FakeOrigin.reply(exchange, 401, "WWW-Authenticate", "Bearer");
            });
        for (String target : List.of(SEGMENT, file)) {
          revoked.set(false);
          rig.get(target, header, "good").ok();
          assertThat(rig.get(target, header, "bad").status()).isEqualTo(401);
          assertThat(rig.get(target).header("WWW-Authenticate")).isEqualTo("Bearer");
          revoked.set(true);
          assertThat(rig.get(target, header, "good").status())
              .as("a credential is checked each time")
              .isEqualTo(header.equals("Referer") ? 200 : 401);
        }
      }
      assertThat(rig.metric("streamfit_transcodes_total"))
          .as("admitted viewers share")
          .isEqualTo(2);
    }
  }
}
