package dev.streamfit.proxy.pages;

import dev.streamfit.io.BundledResources;
import dev.streamfit.io.VideoNames;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FileNames;
import dev.streamfit.proxy.origin.FolderTree;
import dev.streamfit.proxy.request.RequestContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A folder's page: its folders, and its videos with their posters. */
public final class FolderPage {
  private static final String PART = "sf_page";

  /** A chosen value, with which a page stays under 3 MB and a phone can still scroll it. */
  private static final int ENTRIES_PER_PAGE = 5000;

  private static final String BODY = BundledResources.text(FolderPage.class, "folder.html");
  private static final String WELCOME = BundledResources.text(FolderPage.class, "welcome.html");
  private static final String FOLDER =
      "<li><a href=\"{0}\"><span class=\"name\" dir=\"auto\">{1}</span></a></li>";
  private static final String VIDEO =
      "<li><a href=\"{0}\"><span class=\"poster\"><img loading=\"lazy\" alt=\"\" src=\"{1}\"></span>"
          + "<span class=\"name\" dir=\"auto\">{2}</span><small>{3}</small></a></li>";

  private final RequestContext context;
  private final PageReply reply;
  private final PageLinks links;
  private final String path;

  public FolderPage(RequestContext context, PageReply reply) {
    this.context = context;
    this.reply = reply;
    links = new PageLinks(context, reply);
    path = context.request().path();
  }

  /** Says how to play a file, and lists nothing. */
  public void serveWelcome() {
    String folder = FileNames.text(context.absolutePath(path));
    Html signing =
        context.signer().isRequired()
            ? Html.of(
                "<p>This proxy plays only signed URLs, which <code>streamfit serve --sign {0}film.mkv/play</code> prints.</p>",
                FileNames.text(path))
            : Html.NONE;
    reply.send(context, 200, "streamfit", Html.NONE, Html.of(WELCOME, folder, signing));
  }

  public void serveListing() {
    if (!context.signer().canLink()) {
      throw new HttpFailure(
          403,
          "this proxy lists folders only for signed URLs, which streamfit serve --sign prints");
    }
    List<FolderTree.Entry> sorted =
        NaturalOrder.sort(
            context.node().origins.folders().list(path), entry -> FileNames.text(entry.name()));
    List<FolderTree.Entry> folders = sorted.stream().filter(FolderTree.Entry::folder).toList();
    List<FolderTree.Entry> videos = sorted.stream().filter(FolderPage::isVideo).toList();
    int part = Math.max(1, context.request().find(PART, Integer::parseInt).orElse(1));
    List<FolderTree.Entry> shown =
        Stream.concat(folders.stream(), videos.stream())
            .skip((part - 1L) * ENTRIES_PER_PAGE)
            .limit(ENTRIES_PER_PAGE)
            .toList();
    String name = PageLinks.nameOf(path);
    Html body =
        Html.of(
            BODY,
            name,
            summary(folders.size(), videos.size()),
            Html.join(shown.stream().filter(FolderTree.Entry::folder).map(this::folder)),
            Html.join(shown.stream().filter(FolderPage::isVideo).map(this::video)),
            parts(part, folders.size() + videos.size()));
    reply.send(
        context,
        200,
        name,
        Html.of("<script src=\"{0}\" type=\"module\"></script>", links.asset("folder.js")),
        body);
  }

  private static boolean isVideo(FolderTree.Entry entry) {
    return !entry.folder() && VideoNames.isVideoExtension(Request.extensionOf(entry.name()));
  }

  private Html folder(FolderTree.Entry entry) {
    return Html.of(FOLDER, links.page(path + entry.name() + "/"), FileNames.text(entry.name()));
  }

  private Html video(FolderTree.Entry entry) {
    String file = path + entry.name();
    return Html.of(
        VIDEO,
        links.page(file + "/play"),
        links.poster(file),
        FileNames.text(entry.name()),
        size(entry.sizeBytes()));
  }

  private Html parts(int current, int entries) {
    int count = (entries + ENTRIES_PER_PAGE - 1) / ENTRIES_PER_PAGE;
    return Html.join(
        IntStream.rangeClosed(1, count == 1 ? 0 : count)
            .mapToObj(
                part ->
                    part == current
                        ? Html.of("<b>{0}</b>", part)
                        : Html.of(
                            "<a href=\"{0}\">{1}</a>",
                            links.page(path, Map.of(PART, Integer.toString(part))), part)));
  }

  private static String summary(int folders, int videos) {
    String counted = videos == 0 ? "No videos" : counted(videos, "video");
    if (folders == 0) {
      return counted;
    }
    return counted(folders, "folder") + (videos == 0 ? "" : ", " + counted);
  }

  private static String counted(int count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  private static String size(long bytes) {
    if (bytes < 999_500) {
      return Math.round(bytes / 1e3) + " kB";
    }
    return bytes < 999_950_000
        ? String.format(Locale.ROOT, "%.1f MB", bytes / 1e6)
        : String.format(Locale.ROOT, "%.1f GB", bytes / 1e9);
  }
}
