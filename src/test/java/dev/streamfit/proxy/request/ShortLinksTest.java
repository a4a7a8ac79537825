package dev.streamfit.proxy.request;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginPart;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The short form of a segment's link says exactly what the long one does. */
class ShortLinksTest {
  private static final Rendition RENDITION =
      Rendition.parse("1_chain_640x360_2_15000-1001_4-3_32_0");

  private static OriginPart part(Random random, int style, long number) {
    String target =
        List.of("/a1/seg%d.ts", "/a/%05d.m4s?token=7", "/all.mp4", "/%dx/é.ts")
            .get(style)
            .formatted(number);
    ByteRange range =
        style == 2 ? new ByteRange(1000 * number + 500 * random.nextInt(2), 1000) : null;
    String iv = "%032x".formatted(random.nextBoolean() ? number : random.nextLong());
    return random.nextBoolean()
        ? new OriginPart(Urls.escape(target), range, "", "")
        : new OriginPart(Urls.escape(target), range, "/keys/" + random.nextInt(3), iv);
  }

  @Test
  void expand_anyOrder_givesTheLongFormsParameters() {
    Random random = new Random(5);
    for (int round = 0; round < 2000; round++) {
      int style = random.nextInt(4);
      long number = 2 + random.nextInt(1200);
      List<OriginPart> previous =
          LongStream.range(number - random.nextInt(3), number)
              .mapToObj(at -> part(random, style, at))
              .toList();
      SegmentSpec order =
          new SegmentSpec(
              part(random, style, number),
              random.nextBoolean() ? null : part(random, random.nextInt(4), 0),
              previous,
              null,
              number - random.nextInt(2),
              1 + random.nextInt(10_000_000),
              random.nextBoolean());
      String link =
          UrlSigner.NONE.link(order.media().target(), ShortLinks.parameters(RENDITION, order));

      assertThat(ShortLinks.expand(Request.parse(link)).parameters())
          .as(link)
          .isEqualTo(order.addTo(ResourceKind.SEGMENT.parameters(RENDITION, 0)));
    }
  }

  @Test
  void expand_aDamagedLink_isRefusedOrReadButNeverCrashes() {
    Random random = new Random(6);
    SegmentSpec order =
        new SegmentSpec(
            part(random, 2, 9),
            part(random, 0, 0),
            List.of(part(random, 2, 8)),
            null,
            9,
            2_000_000,
            false);
    String token = ShortLinks.parameters(RENDITION, order).get(Request.SHORT_FORM);
    int refused = 0;
    for (int round = 0; round < 2000; round++) {
      byte[] bytes = Base64.getUrlDecoder().decode(token);
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      String damaged =
          Base64.getUrlEncoder()
              .withoutPadding()
              .encodeToString(Arrays.copyOf(bytes, bytes.length - random.nextInt(2)));
      try {
        ShortLinks.expand(Request.parse("/all.mp4?sf_part=5.5&sf_s=" + damaged));
      } catch (HttpFailure e) {
        assertThat(e.status()).isEqualTo(400);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(900);
  }
}
