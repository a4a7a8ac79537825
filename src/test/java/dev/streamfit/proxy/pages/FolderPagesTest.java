package dev.streamfit.proxy.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Rig;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Folder pages, as a client without a browser sees them. */
class FolderPagesTest {
  private static final String KEY = "signing-key=0123456789abcdef";
  private static final String NAMES = "class=\"name\"[^>]*>([^<]*)<";
  private static final String LINKS = "<li><a href=\"([^\"]*)";
  private static final String WAY_UP = "<a href=\"([^\"]*)\" dir";

  @TempDir Path work;
  private Path films;

  @BeforeEach
  void fill() throws IOException {
    films = work.resolve("films");
    for (String name :
        List.of(
            "b 10.mkv",
            "B 9.TS",
            "notes.txt",
            ".hidden.mp4",
            ".private/a.mp4",
            "Shows/One/a.mp4",
            "<i>{0}$1&\"#?%41;+.mp4")) {
      Files.createDirectories(films.resolve(name).getParent());
      Files.writeString(films.resolve(name), name);
    }
    Files.createSymbolicLink(
        films.resolve("out.mp4"), Files.writeString(work.resolve("outside.mp4"), "outside"));
    Files.createSymbolicLink(films.resolve("away"), work);
    Files.createSymbolicLink(films.resolve("in.mp4"), films.resolve("b 10.mkv"));
  }

  private Rig rig(String... settings) {
    return new Rig(films, work.resolve("cache"), settings);
  }

  private static Rig.Answer follow(Rig rig, Rig.Answer page, String links, int index) {
    return rig.get(page.resolve(page.find(links).get(index))).ok();
  }

  @Test
  void aListing_hasFoldersThenVideosInOrderAsText_andNothingHiddenOrOutside() {
    try (Rig rig = rig("browse=on")) {
      Rig.Answer top = rig.get("/").ok();
      assertThat(top.find(NAMES))
          .containsExactly(
              "Shows", "&lt;i&gt;{0}$1&&quot;#?%41;+.mp4", "B 9.TS", "b 10.mkv", "in.mp4");
      assertThat(top.header("Content-Security-Policy")).startsWith("default-src 'none'");
      assertThat(top.header("Access-Control-Allow-Origin")).isEmpty();
      String play = top.resolve(top.find(LINKS).get(1));
      assertThat(rig.get(play).ok().text()).contains("<title>&lt;i&gt;{0}$1").doesNotContain("<i>");
      assertThat(rig.get(play.replace("/play", "")).text()).startsWith("<i>");
      Rig.Answer inner = follow(rig, follow(rig, top, LINKS, 0), LINKS, 0);
      assertThat(inner.find(WAY_UP).stream().map(inner::resolve))
          .containsExactly(rig.url("/"), rig.url("/Shows/"));
      assertThat(rig.get("/Shows").header("Location")).isEqualTo("/Shows/");
      for (String path :
          List.of(
              "/.private/",
              "/%2eprivate/",
              "/.private",
              "/away/",
              "/away",
              "/none/",
              "/out.mp4/play",
              "/out.mp4?sf_poster=1")) {
        assertThat(rig.get(path).status()).as(path).isEqualTo(404);
      }
    }
  }

  @Test
  void withoutBrowse_viewersAreToldWhatToDo_andOnlyTheAdminPortLists() throws IOException {
    Files.writeString(films.resolve("page.html"), "<script></script>");
    try (Rig rig = rig()) {
      assertThat(rig.get("/").ok().text())
          .contains("/film.mkv/play", "--browse")
          .doesNotContain("Shows", "b 10");
      assertThat(rig.get("/?sf_browse=1").text()).doesNotContain("Shows");
      assertThat(List.of(rig.get("/Shows/").status(), rig.get("/Shows").status()))
          .containsOnly(404);
      assertThat(rig.get("/in.mp4/play").ok().find(WAY_UP)).isEmpty();
      String entrance =
          rig.get(rig.adminUrl() + "/_streamfit/state").find("\"folders\":\"([^\"]*)").get(0);
      Rig.Answer shows = follow(rig, rig.get(rig.adminUrl() + entrance), LINKS, 0);
      assertThat(follow(rig, shows, WAY_UP, 0).find(NAMES)).contains("Shows");
      assertThat(shows.header("Content-Security-Policy")).doesNotContain("sandbox");
      assertThat(rig.get(rig.adminUrl() + "/page.html").header("Content-Security-Policy"))
          .isEqualTo("sandbox");
    }
  }

  @Test
  void withAKey_pagesNeedASignature_passItsExpiryOn_andLeadNoHigher() {
    Instant expiry = Instant.now().plusSeconds(3600);
    String expires = "sf_expires=" + expiry.getEpochSecond();
    try (Rig rig = rig("browse=on", KEY)) {
      for (String path : List.of("/", "/Shows/", "/none/", "/in.mp4/play", "/in.mp4?sf_poster=1")) {
        assertThat(rig.get(path).status()).as(path).isEqualTo(403);
        assertThat(rig.get(path, "Accept", "text/html").text())
            .as(path)
            .contains("signed URLs")
            .doesNotContain("sf_sig");
      }
      Rig.Answer shows = rig.get(rig.sign("/Shows/?kbps=300", expiry)).ok();
      assertThat(shows.find(WAY_UP)).isEmpty();
      Rig.Answer one = follow(rig, shows, LINKS, 0);
      assertThat(one.find("src=\"([^\"]*sf_poster[^\"]*)"))
          .singleElement()
          .asString()
          .contains(expires);
      Rig.Answer play = follow(rig, one, LINKS, 0);
      assertThat(play.find(WAY_UP)).hasSize(2);
      assertThat(follow(rig, play, WAY_UP, 0).find(NAMES)).containsExactly("One");
      assertThat(play.resolve(play.find("data-master=\"([^\"]*)").get(0)))
          .isEqualTo(rig.url(rig.sign("/Shows/One/a.mp4/master.m3u8?kbps=300", expiry)));
      assertThat(rig.get(rig.sign("/in.mp4/play", expiry)).ok().find(WAY_UP)).isEmpty();
      assertThat(rig.get(one.response().uri().toString().replace("%2FShows%2F", "%2F")).status())
          .isEqualTo(403);
    }
  }

  @Test
  void severalFolders_makeOneTree_alsoBehindAPrefix() {
    String mounts = "/tv/all=" + films.resolve("Shows") + " /films=" + films;
    try (Rig rig = new Rig(mounts, work.resolve("cache"), "browse=on")) {
      Rig.Answer top = rig.get("/").ok();
      assertThat(top.find(NAMES)).containsExactly("films", "tv");
      assertThat(follow(rig, follow(rig, top, LINKS, 1), LINKS, 0).find(NAMES))
          .containsExactly("One");
      Rig.Answer prefixed = rig.get("/films/Shows/One/", "X-Forwarded-Prefix", "/video").ok();
      assertThat(prefixed.find("(?:href|src)=\"(?!data:)([^\"]*)"))
          .hasSize(7)
          .allMatch(link -> link.startsWith("/video/"));
    }
  }

  @Test
  void namesThatAreNotUtf8_areListedAndServed_howeverTheyAreSpelt() throws IOException {
    Path folder = Files.createDirectory(Path.of(URI.create(films.toUri() + "%C9t%E9")));
    Files.writeString(Path.of(URI.create(folder.toUri() + "caf%E9.mp4")), "Latin-1");
    Files.writeString(Path.of(URI.create(folder.toUri() + "noe%CC%88l.mp4")), "decomposed");
    try (Rig rig = rig("browse=on")) {
      assertThat(rig.get("/").find(NAMES)).contains("Été");
      Rig.Answer listing = follow(rig, rig.get("/"), LINKS, 0);
      assertThat(follow(rig, listing, LINKS, 0).text()).contains("<title>café.mp4");
      assertThat(rig.get("/%C9t%E9/caf%E9.mp4").text()).isEqualTo("Latin-1");
      assertThat(rig.get("/%C3%89t%C3%A9/caf%C3%A9.mp4").text()).isEqualTo("Latin-1");
      assertThat(rig.get("/%C9t%E9/no%C3%ABl.mp4").text()).isEqualTo("decomposed");
      assertThat(rig.get("/%C9t%E9/th%E9.mp4").text()).isEqualTo("/Été/thé.mp4: not found\n");
    }
  }

  @Test
  void aHugeFolder_isListedInParts() throws IOException {
    Path many = Files.createDirectory(films.resolve("many"));
    for (int number = 1; number <= 5001; number++) {
      Files.createFile(many.resolve(number + ".mp4"));
    }
    try (Rig rig = rig("browse=on")) {
      Rig.Answer first = rig.get("/many/").ok();
      assertThat(first.find(NAMES)).hasSize(5000);
      assertThat(follow(rig, first, "href=\"([^\"]*sf_page[^\"]*)", 0).find(NAMES))
          .containsExactly("5001.mp4");
    }
  }
}
