package dev.streamfit.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;

/** An edit changes what it is meant to, and nothing else. */
class RewritingTest {
  private static final String URL = "http://origin.invalid/a/b/index";
  private static final VideoAttributes VIDEO =
      new VideoAttributes("avc1.64000c", new Size(320, 180), Ratio.ONE, new Ratio(15_000, 1001));

  /** A rewrite that can be undone, and that marks every URL which was found. */
  private static String mark(String base, String reference) {
    return reference + "~marked";
  }

  @ParameterizedTest
  @CsvSource({
    "g, http://h/a/b/g",
    "../../../g, http://h/g",
    "./, http://h/a/b/",
    "?y, http://h/a/b/c?y",
    "'', http://h/a/b/c?q",
    "//o/g, http://o/g",
    "/g/../h#f, http://h/h",
    "a b|é%.ts?x=/../, http://h/a/b/a%20b%7C%C3%A9%25.ts?x=/../",
    "skd://k, skd://k/",
    "data:a/../b, data:a/../b"
  })
  void resolve_anyReference_givesWhatABrowserWould(String reference, String expected) {
    assertThat(Urls.resolve("http://h/a/b/c?q", reference)).isEqualTo(expected);
  }

  @Test
  void redirect_withVendorTagsTwoKeysAndCrlf_keepsThem() {
    String text =
        """
        #EXTM3U
        #EXT-X-MEDIA-SEQUENCE:10
        #EXT-X-DEFINE:NAME="f",VALUE="all"
        #X-VENDOR:URI="a,b",x
        #EXT-X-KEY:METHOD=AES-128,URI="old"
        #EXT-X-KEY:METHOD=AES-128,URI="k,1"
        #EXTINF:2,title, with commas
        #EXT-X-BYTERANGE:100@50
        {$f}.ts
        #EXT-X-DISCONTINUITY
        #EXTINF:1.5
        #EXT-X-BYTERANGE:20
        all.ts"""
            .replace("\n", "\r\n");
    HlsPlaylist playlist = new HlsPlaylist("test", URL, text);
    MediaPlaylist media = new MediaPlaylist(playlist);
    media.redirect(List.of("new.ts", ""), init -> "", 100);

    String folder = "http://origin.invalid/a/b/";
    assertThat(media.segments())
        .containsExactly(
            new ManifestSegment(
                new MediaResource(
                    folder + "all.ts",
                    new ByteRange(50, 100),
                    folder + "k,1",
                    "0".repeat(31) + "a"),
                null,
                10,
                2_000_000,
                false,
                false),
            new ManifestSegment(
                new MediaResource(
                    folder + "all.ts",
                    new ByteRange(150, 20),
                    folder + "k,1",
                    "0".repeat(31) + "b"),
                null,
                11,
                1_500_000,
                false,
                false));
    assertThat(playlist)
        .hasToString(
            text.replace("#EXT-X-BYTERANGE:100@50\r\n{$f}.ts", "new.ts")
                .replace("BYTERANGE:20", "BYTERANGE:20@150"));
  }

  private static List<Path> shared(String extension) throws IOException {
    try (Stream<Path> files = Files.list(Shared.path("media/manifests"))) {
      return files.filter(file -> file.toString().endsWith(extension)).sorted().toList();
    }
  }

  @Test
  void rewriteUrls_everySharedPlaylist_losesNothing() throws IOException {
    assertThat(shared(".m3u8")).hasSize(14);
    for (Path file : shared(".m3u8")) {
      String text = TextFiles.read(file);
      HlsPlaylist playlist = new HlsPlaylist("test", URL, text);
      if (playlist.isMaster()) {
        MasterPlaylist master = new MasterPlaylist(playlist);
        master.add(
            master.variants().get(0).attributes(),
            "ours.m3u8",
            Bandwidth.steady(1000),
            VIDEO,
            List.of());
      } else {
        assertThat(new MediaPlaylist(playlist).segments())
            .as("%s", file)
            .hasSize((int) text.lines().filter(line -> line.matches("[^#].*")).count());
      }
      playlist.rewriteUrls(RewritingTest::mark);

      assertThat(HlsPlaylist.recognises(text)).as("%s", file).isTrue();
      assertThat(playlist.toString().replace("~marked", "")).startsWith(text);
      assertThat(
              playlist
                  .toString()
                  .lines()
                  .filter(
                      line ->
                          !line.isBlank()
                              && (!line.startsWith("#") || line.matches("#EXT.*URI=.*"))))
          .allMatch(line -> line.contains("~marked"));
    }
  }

  @Test
  void add_everySharedMpd_losesNothing() throws Exception {
    assertThat(shared(".mpd")).hasSize(12);
    int added = 0;
    for (Path file : shared(".mpd")) {
      String text = TextFiles.read(file);
      Mpd mpd = new Mpd("test", URL, text);
      for (VideoAdaptationSet set : mpd.videoSets()) {
        Representation source = set.representations().get(0);
        if (source.passThroughReason().isEmpty()) {
          SegmentIndex index =
              source
                  .index()
                  .map(
                      unused ->
                          new SegmentIndex(
                              1, 0, List.of(new SegmentIndex.Entry(new ByteRange(0, 1), 2))))
                  .orElse(null);
          set.add(source, 1000, VIDEO).setTemplate(source, "init", "$Number$", index);
          added++;
        }
      }
      mpd.rewriteUrls(RewritingTest::mark, location -> mark(URL, location));

      assertThat(facts(mpd.toString().replace("~marked", "")))
          .as("%s", file)
          .containsExactlyElementsOf(facts(text));
    }
    assertThat(added).isGreaterThan(20);
  }

  /**
   * Every element, attribute, text and comment, except those that adding a representation has to
   * change.
   */
  private static List<String> facts(String text) throws Exception {
    List<String> facts = new ArrayList<>();
    InputSource source = new InputSource(new StringReader(text.strip()));
    collect(DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(source), facts);
    return facts;
  }

  private static void collect(Node node, List<String> facts) {
    String name = node.getNodeName();
    if (name.equals("PatchLocation")
        || (node instanceof Element element && element.getAttribute("id").endsWith("-fit1"))) {
      return;
    }
    Set<String> movable = Set.of("codecs", "width", "height", "sar", "frameRate");
    Map<String, String> attributes = new TreeMap<>();
    for (int at = 0; node.hasAttributes() && at < node.getAttributes().getLength(); at++) {
      attributes.put(
          node.getAttributes().item(at).getNodeName(),
          node.getAttributes().item(at).getNodeValue());
    }
    if (name.equals("Representation")) {
      movable.forEach(
          each ->
              attributes.putIfAbsent(each, ((Element) node.getParentNode()).getAttribute(each)));
    } else if (name.equals("AdaptationSet")) {
      attributes
          .keySet()
          .removeIf(
              each ->
                  movable.contains(each)
                      || each.startsWith("min")
                      || each.equals("bitstreamSwitching"));
    }
    attributes.computeIfPresent(
        "profiles", (key, value) -> value.replace(",urn:mpeg:dash:profile:isoff-live:2011", ""));
    // A declaration that repeats one in force says nothing.
    attributes.keySet().removeIf(each -> each.startsWith("xmlns") && !name.equals("MPD"));
    if (node.getNodeValue() == null || !node.getNodeValue().isBlank()) {
      facts.add(name + attributes + Objects.toString(node.getNodeValue(), "").strip());
    }
    for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
      collect(child, facts);
    }
  }

  @Test
  void slots_liveTemplate_endWithTheLastCompleteSegment() {
    String text =
        """
        <MPD type="dynamic" availabilityStartTime="1970-01-01T00:00:10"><Period start="PT10S"><AdaptationSet mimeType="video/mp4">
        <SegmentTemplate media="$RepresentationID$/$Number%03d$$$.m4s" initialization="i" timescale="10" duration="20" startNumber="5"/>
        <Representation id="v" bandwidth="1"/></AdaptationSet></Period></MPD>""";
    Representation video = new Mpd("test", URL, text).videoSets().get(0).representations().get(0);
    List<Representation.Slot> slots = video.slots(Instant.ofEpochSecond(121));

    assertThat(Representation.fill(video.mediaTemplate(), slots.get(slots.size() - 1)))
        .isEqualTo("http://origin.invalid/a/b/v/054$.m4s");
  }
}
