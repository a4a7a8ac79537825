package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.TextRendition;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.text.EmbeddedText;
import dev.streamfit.packaging.text.TextTrack;
import dev.streamfit.packaging.text.TextWindows;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.proxy.source.Sidecars;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Lists the text subtitles of a plain file, and writes their playlists. It reads none of them. */
public final class FileSubtitles {
  /** Which subtitles a URL is for: a track's index, or a sidecar's path from the film's folder. */
  public static final String TRACK = "sf_text";

  /** Marks subtitles that go with MPEG-TS segments. */
  private static final String FOR_TS = "sf_mpegts";

  /** A file's MPEG-TS segments start at 10 s. */
  private static final long TS_START_TICKS = Timescale.MPEG.toTicks(10 * Times.US_PER_SECOND);

  /** Chosen: no menu holds more. */
  private static final int MAX_RENDITIONS = 100;

  private final RequestContext context;
  private final PlainFile file;
  private final VodPresentation windows;

  private record Embedded(List<TextTrack> tracks) {}

  public FileSubtitles(RequestContext context, PlainFile file) {
    this.context = context;
    this.file = file;
    windows = TextWindows.of(file.segmented().presentation());
  }

  /** The file's own tracks that are offered. */
  List<TextTrack> embedded() {
    EmbeddedText text = new EmbeddedText(file.source(), file.segmented().info());
    List<TextTrack> tracks =
        text.needsHeaders()
            ? context
                .probe(
                    Embedded.class,
                    file.origin().identity(),
                    control -> new Embedded(text.tracks()))
                .tracks()
            : text.tracks();
    return tracks.stream().limit(MAX_RENDITIONS).toList();
  }

  /** The embedded tracks, then the sidecars. At most one is the default. */
  public List<TextRendition> list() {
    List<TextTrack> embedded = embedded();
    List<TextTrack> sidecars = new Sidecars(context).list(file);
    // Naming a sidecar the default is the later, and so the stronger, wish.
    Optional<TextTrack> preferred =
        Stream.concat(sidecars.stream(), embedded.stream())
            .filter(TextTrack::isDefault)
            .findFirst();
    return Stream.concat(embedded.stream(), sidecars.stream())
        .limit(MAX_RENDITIONS)
        .map(track -> rendition(track, preferred.equals(Optional.of(track))))
        .toList();
  }

  private TextRendition rendition(TextTrack track, boolean isDefault) {
    Map<String, String> playlist = parameters(ResourceKind.TEXT_PLAYLIST, track.id());
    if (context.node().config.tsSegments) {
      playlist.put(FOR_TS, "1");
    }
    Map<String, String> segments = parameters(ResourceKind.TEXT, track.id());
    return new TextRendition(
        track.language(),
        track.name(),
        isDefault,
        track.forced(),
        track.describesSound(),
        context.link(sibling("text.m3u8"), playlist),
        context.link(sibling("init.mp4"), segments),
        context.relativePath(context.signer().template(sibling("$Number$.m4s"), segments)),
        windows);
  }

  /** The media playlist that the request asks for. */
  public String playlist() {
    Request request = context.request();
    Map<String, String> parameters = parameters(ResourceKind.TEXT, request.get(TRACK, id -> id));
    if (request.has(FOR_TS)) {
      parameters.put(FOR_TS, "1");
    }
    boolean brief = windows.segmentCount() > ShortLinks.LONG_LIST_SEGMENTS;
    return MediaPlaylist.write(
        windows,
        index ->
            context.relativePath(
                context.signer().link(sibling(index + ".vtt"), parameters, brief)));
  }

  /** The timestamp at the start of the media that a segment of subtitles goes with, at 90 kHz. */
  public static long startTicks(Request request) {
    return request.has(FOR_TS) ? TS_START_TICKS : 0;
  }

  private static Map<String, String> parameters(ResourceKind kind, String track) {
    return new TreeMap<>(Map.of(Request.KIND, kind.name().toLowerCase(Locale.ROOT), TRACK, track));
  }

  private String sibling(String name) {
    return Urls.withParameters(
        context.request().parentPath() + "/" + name, context.request().originQuery());
  }
}
