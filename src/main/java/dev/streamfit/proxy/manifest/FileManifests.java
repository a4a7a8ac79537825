package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import dev.streamfit.manifest.dash.VodMpd;
import dev.streamfit.manifest.hls.VodMaster;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.manifest.FileLadder.Rung;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the master playlist or the MPD of one plain file. */
public final class FileManifests {
  /**
   * With no rate and no copy, HLS starts with a rung that most machines encode in good time.
   * Chosen.
   */
  private static final int UNRATED_START_KBPS = 3000;

  /** dash.js starts with the best representation up to this rate. */
  private static final int DASH_START_KBPS = 1000;

  private static final String PICTURE_SUBTITLES = "dev.streamfit.picture-subtitles.";

  private final RequestContext context;
  private final PlainFile file;
  private final List<Rung> rungs;

  /** The file as its audio is cut: like the lowest rung. */
  private final FileLinks audioLinks;

  private final BiConsumer<PlainFile, Request> makeAhead;

  /**
   * Plans the renditions. The segments that a player will ask for first go to {@code makeAhead}.
   */
  public FileManifests(
      RequestContext context, PlainFile file, BiConsumer<PlainFile, Request> makeAhead) {
    this.context = context;
    this.file = file;
    this.makeAhead = makeAhead;
    rungs = new FileLadder(context, file).rungs();
    audioLinks = new FileLinks(context, rungs.get(rungs.size() - 1).file());
  }

  public void serveMaster() {
    Request request = context.request();
    int startKbps =
        request.isAuto()
            ? context.node().autoRates.startKbps(context.viewer())
            : UNRATED_START_KBPS;
    Rung first =
        !request.isAuto() && (request.kbps() > 0 || rungs.get(0).kbps() == 0)
            ? rungs.get(0)
            : bestUpTo(startKbps);
    start(first);
    List<VideoRendition> videos =
        Stream.concat(Stream.of(first), rungs.stream().filter(rung -> !rung.equals(first)))
            .map(this::inMaster)
            .toList();
    List<OfferedRendition> offered =
        rungs.stream().map(rung -> offered(rung, totalBitsPerSecond(rung))).toList();
    new FilePlaylists(context, file)
        .send(
            VodMaster.write(videos, new FileSubtitles(context, file).list(), burntMasters()),
            new AdaptedPlaylist(header(), offered, () -> file));
  }

  public void serveMpd() {
    start(bestUpTo(DASH_START_KBPS));
    List<VideoRendition> videos = rungs.stream().map(this::inMpd).toList();
    String mpd =
        VodMpd.write(
            audioLinks.file().table().presentation(),
            videos,
            new FileSubtitles(context, file).list());
    context.sendGenerated(file.origin().head(), MediaTypes.DASH, header(), mpd.getBytes(UTF_8));
  }

  private Rung bestUpTo(int kbps) {
    return rungs.stream()
        .filter(rung -> totalBitsPerSecond(rung) <= 1000L * kbps)
        .findFirst()
        .orElse(rungs.get(rungs.size() - 1));
  }

  private long totalBitsPerSecond(Rung rung) {
    long audio =
        file.transportStream()
            ? 0
            : rung.audio().stream()
                .mapToLong(track -> bandwidth(track).peakBitsPerSecond())
                .max()
                .orElse(0);
    return rung.bandwidth().peakBitsPerSecond() + audio;
  }

  private Bandwidth bandwidth(AudioRendition audio) {
    return audio.bandwidth(audioLinks.file().table().totalSeconds());
  }

  private void start(Rung rung) {
    if (context.request().has(Request.QUALITY)) {
      return;
    }
    // Under kbps=auto the rate is not known before the player asks.
    if (!context.request().isAuto()) {
      makeAhead.accept(
          rung.file(),
          audioLinks.firstSegment(
              video(file.transportStream() ? ResourceKind.TS : ResourceKind.VIDEO, rung)));
    }
    if (!file.transportStream() && !rung.audio().isEmpty()) {
      makeAhead.accept(
          audioLinks.file(),
          audioLinks.firstSegment(audioLinks.audio(ResourceKind.AUDIO, rung.audio().get(0))));
    }
  }

  /** Under {@code kbps=auto} even a copied rendition needs a highest step. */
  private Map<String, String> video(ResourceKind kind, Rung rung) {
    boolean needsTop = rung.kbps() == 0 && context.request().isAuto();
    int kbps = needsTop ? AutoRates.topKbpsFor(totalBitsPerSecond(rung) / 1000.0) : rung.kbps();
    int reservedKbps =
        needsTop
            ? Ladder.kbps(totalBitsPerSecond(rung) - rung.bandwidth().peakBitsPerSecond())
            : rung.rendition().reservedKbps();
    return new FileLinks(context, rung.file())
        .video(kind, rung.rendition().withAudio(rung.rendition().audioKbps(), reservedKbps), kbps);
  }

  private VideoRendition inMaster(Rung rung) {
    boolean muxed = file.transportStream();
    Map<String, String> parameters =
        video(muxed ? ResourceKind.PLAYLIST : ResourceKind.VIDEO_PLAYLIST, rung);
    if (!muxed) {
      parameters.put(ResourceKind.CONFIG, rung.config().toString());
    }
    return listed(
        rung,
        audioLinks.playlist(parameters),
        null,
        audio ->
            muxed ? "" : audioLinks.playlist(audioLinks.audio(ResourceKind.AUDIO_PLAYLIST, audio)));
  }

  private VideoRendition inMpd(Rung rung) {
    SegmentQuality quality =
        QualityReporter.ofFile(
            context, rung.file(), offered(rung, rung.bandwidth().peakBitsPerSecond()));
    return listed(
        rung,
        audioLinks.template(video(ResourceKind.VIDEO, rung)),
        quality,
        audio -> audioLinks.template(audioLinks.audio(ResourceKind.AUDIO, audio)));
  }

  private VideoRendition listed(
      Rung rung,
      String url,
      @Nullable SegmentQuality quality,
      Function<AudioRendition, String> audioUrl) {
    List<VodPresentation.AudioRendition> tracks = new ArrayList<>();
    for (AudioRendition audio : rung.audio()) {
      SourceInfo.Audio format = audio.format();
      String name =
          format.label().name(rung.audio().size() == 1 ? "Sound" : "Sound " + (tracks.size() + 1));
      tracks.add(
          new VodPresentation.AudioRendition(
              audioUrl.apply(audio),
              audioLinks.audioInit(audio),
              bandwidth(audio),
              audio.codec(),
              format.sampleRateHz(),
              format.channels(),
              tracks.size(),
              format.label().language(),
              name));
    }
    return new VideoRendition(
        url,
        audioLinks.videoInit(rung.rendition(), rung.config()),
        rung.file().table().presentation(),
        rung.bandwidth(),
        rung.attributes(),
        quality,
        tracks);
  }

  private static OfferedRendition offered(Rung rung, long bitsPerSecond) {
    return OfferedRendition.added(
        bitsPerSecond,
        rung::file,
        rung.kbps() == 0 ? Request.MAX_KBPS : rung.kbps(),
        rung.rendition(),
        rung.config());
  }

  /** For each track of picture subtitles, the master that has them drawn in, and their name. */
  private Map<String, String> burntMasters() {
    Map<String, String> masters = new LinkedHashMap<>();
    for (SourceInfo.Listed each : PlainFile.pictureSubtitles(file.segmented())) {
      Request burnt = context.request().with(PlainFile.BURN, each.track().index());
      String url =
          context.link(
              burnt.originTarget(),
              (context.explicit() ? burnt : burnt.without(Request.KBPS)).parameters());
      masters.put(
          PICTURE_SUBTITLES + each.track().index(),
          url + " " + each.label().name("Subtitles " + (masters.size() + 1)));
    }
    return masters;
  }

  private String header() {
    SourceInfo info = file.segmented().info();
    Set<Integer> offered = new HashSet<>(Set.of(info.videoIndex()));
    rungs.get(0).audio().forEach(audio -> offered.add(audio.format().index()));
    new FileSubtitles(context, file)
        .embedded()
        .forEach(text -> offered.add(Integer.valueOf(text.id())));
    PlainFile.pictureSubtitles(file.segmented()).forEach(each -> offered.add(each.track().index()));
    List<String> leftOut =
        IntStream.range(0, info.descriptions().size())
            .filter(index -> !offered.contains(index))
            .mapToObj(info.descriptions()::get)
            .toList();
    return AdaptationHeader.ladder(rungs.size()) + AdaptationHeader.leftOut(leftOut);
  }
}
