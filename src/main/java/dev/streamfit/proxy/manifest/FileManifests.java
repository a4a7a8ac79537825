package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import dev.streamfit.manifest.dash.VodMpd;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.adapt.RenditionPlanner;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Writes the HLS playlists and the MPD of one plain file. */
public final class FileManifests {
  /** A chosen value: one more than under an origin's ladder, since this one starts at the top. */
  private static final int MAX_RUNGS_BELOW = 4;

  /** Caps the top rung of a transcoded file. Chosen: more looks better, and costs bits. */
  private static final double TOP_BITS_PER_PIXEL = 0.1;

  /** DASH renditions share one audio track, sized as for this total: a chosen, middling rung. */
  private static final int SHARED_AUDIO_TOTAL_KBPS = 480;

  private final RequestContext context;
  private final PlainFile file;
  private final SegmentedFile segmented;

  /** One rendition. A rate of 0 means that the video is copied. */
  private record Rung(int kbps, Rendition rendition, CodecConfig config, Bandwidth bandwidth) {
    Rung inBand() {
      return new Rung(kbps, rendition, config.inBand(), bandwidth);
    }

    VideoAttributes attributes() {
      return new VideoAttributes(
          config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
    }
  }

  public FileManifests(RequestContext context, PlainFile file) {
    this.context = context;
    this.file = file;
    segmented = file.segmented();
  }

  public void serveMaster() {
    HlsPlaylist playlist = HlsPlaylist.emptyMaster();
    List<Rung> rungs = rungs(0);
    for (Rung rung : rungs) {
      List<String> audio =
          segmented.audio(rung.rendition().audioKbps()).map(AudioRendition::codec).stream()
              .toList();
      String link = context.link(sibling("media.m3u8"), parameters(ResourceKind.PLAYLIST, rung));
      new MasterPlaylist(playlist)
          .add(new AttributeList(""), link, rung.bandwidth(), rung.attributes(), audio);
    }
    send(playlist, new AdaptedPlaylist(ladderHeader(rungs), offered(rungs), () -> file));
  }

  public void serveMediaPlaylist(Rendition rendition) {
    int kbps = context.request().topKbps();
    Map<String, String> parameters = context.keepAuto(ResourceKind.TS.parameters(rendition, kbps));
    String text =
        MediaPlaylist.write(segmented.presentation(), index -> segmentLink(index, parameters));
    Bandwidth bandwidth =
        segmented.bandwidth(
            true, rendition.audioKbps(), kbps == 0 ? Double.POSITIVE_INFINITY : kbps);
    send(
        new HlsPlaylist(context.request().name(), "", text),
        AdaptedPlaylist.single(
            AdaptationHeader.of(rendition), offered(bandwidth, kbps, rendition, null)));
  }

  private String segmentLink(int index, Map<String, String> parameters) {
    boolean brief = file.count() > ShortLinks.LONG_LIST_SEGMENTS;
    return context.relativePath(context.signer().link(sibling(index + ".ts"), parameters, brief));
  }

  private void send(HlsPlaylist playlist, AdaptedPlaylist adapted) {
    byte[] body = QualityReporter.playlistOrSideFile(context, adapted, playlist).getBytes(UTF_8);
    String type = QualityReporter.contentType(context.request());
    context.sendGenerated(file.origin().head(), type, adapted.header(), body);
  }

  public void serveMpd() {
    int capKbps = context.capKbps();
    int audioKbps =
        segmented.audioKbps(
            capKbps == 0 ? SHARED_AUDIO_TOTAL_KBPS : Math.min(capKbps, SHARED_AUDIO_TOTAL_KBPS));
    Optional<AudioRendition> audio = segmented.audio(audioKbps);
    List<Rung> rungs = rungs(audio.map(AudioRendition::fragmentedKbps).orElse(0));
    if (context.request().isAuto() && rungs.stream().anyMatch(rung -> rung.kbps() == 0)) {
      // The copied rendition then also has segments of ours, and a set has one sample entry type.
      rungs.replaceAll(Rung::inBand);
    }
    List<SegmentQuality> quality =
        QualityReporter.forMpd(
            context, () -> file, offered(rungs), QualityReporter.MAX_SAMPLED_SEGMENTS);
    List<VideoRendition> videos = new ArrayList<>();
    for (Rung rung : rungs) {
      String url = template(parameters(ResourceKind.VIDEO, rung));
      String init = initLink(ResourceKind.VIDEO_INIT.parameters(rung.rendition(), rung.config()));
      SegmentQuality own = quality.isEmpty() ? null : quality.get(videos.size());
      videos.add(new VideoRendition(url, init, rung.bandwidth(), rung.attributes(), own));
    }
    VodPresentation.AudioRendition track = audio.isEmpty() ? null : listed(audio.get(), audioKbps);
    String mpd = VodMpd.write(segmented.presentation(), videos, track);
    context.sendGenerated(
        file.origin().head(), MediaTypes.DASH, ladderHeader(rungs), mpd.getBytes(UTF_8));
  }

  private VodPresentation.AudioRendition listed(AudioRendition track, int audioKbps) {
    Rendition rendition = segmented.copyRendition(audioKbps);
    return new VodPresentation.AudioRendition(
        template(ResourceKind.AUDIO.parameters(rendition, 0)),
        initLink(ResourceKind.AUDIO_INIT.parameters(rendition, 0)),
        1000L * track.fragmentedKbps(),
        track.codec(),
        track.sampleRateHz(),
        track.channels());
  }

  /** The target of another name inside the same file. */
  private String sibling(String name) {
    Request request = context.request();
    return Urls.withParameters(request.parentPath() + "/" + name, request.originQuery());
  }

  private String initLink(Map<String, String> parameters) {
    return context.link(sibling("init.mp4"), parameters);
  }

  private String template(Map<String, String> parameters) {
    return context.relativePath(context.signer().template(sibling("$Number$.m4s"), parameters));
  }

  /** Under {@code kbps=auto} even a copied rendition needs a highest step. */
  private Map<String, String> parameters(ResourceKind kind, Rung rung) {
    boolean needsTop = rung.kbps() == 0 && context.request().isAuto();
    int kbps =
        needsTop
            ? AutoRates.topKbpsFor(rung.bandwidth().peakBitsPerSecond() / 1000.0)
            : rung.kbps();
    return context.keepAuto(kind.parameters(rung.rendition(), kbps));
  }

  private String ladderHeader(List<Rung> rungs) {
    return AdaptationHeader.ladder(rungs.size())
        + AdaptationHeader.leftOut(segmented.info().otherTracks());
  }

  private List<OfferedRendition> offered(List<Rung> rungs) {
    return rungs.stream()
        .map(rung -> offered(rung.bandwidth(), rung.kbps(), rung.rendition(), rung.config()))
        .toList();
  }

  private OfferedRendition offered(
      Bandwidth bandwidth, int kbps, Rendition rendition, @Nullable CodecConfig config) {
    int limitKbps = kbps == 0 ? Request.MAX_KBPS : kbps;
    return OfferedRendition.added(
        bandwidth.peakBitsPerSecond(), () -> file, limitKbps, rendition, config);
  }

  /** The source itself if it can be copied, and then ever lower rates. */
  private List<Rung> rungs(int reservedKbps) {
    Ladder ladder = Ladder.of(context, reservedKbps);
    int audioKbps = file.transportStream() ? segmented.audioKbps(Double.POSITIVE_INFINITY) : 0;
    Bandwidth source =
        segmented.bandwidth(file.transportStream(), audioKbps, Double.POSITIVE_INFINITY);
    int peakKbps = (int) (source.peakBitsPerSecond() / 1000) + reservedKbps + 1;
    int topKbps = (int) (source.meanBitsPerSecond() / 1000) + reservedKbps;
    List<Rung> rungs = new ArrayList<>();
    List<Integer> rates = new ArrayList<>();
    Optional<CodecConfig> copyable = segmented.copyableVideo();
    if (copyable.isPresent() && ladder.admits(peakKbps)) {
      rungs.add(new Rung(0, segmented.copyRendition(audioKbps), copyable.get(), source));
    } else {
      topKbps = topKbps(ladder, topKbps);
      rates.add(topKbps);
    }
    Ladder uncapped = new Ladder(ladder.allowedKbps(), 0, reservedKbps);
    rates.addAll(uncapped.rungs(List.of(topKbps), MAX_RUNGS_BELOW));
    try {
      for (RenditionPlan plan :
          ladder.planRungs(rates, List.of(), (rungKbps, kbps) -> plan(kbps, reservedKbps))) {
        rungs.add(new Rung(plan.kbps(), plan.rendition(), plan.config(), plan.bandwidth()));
      }
    } catch (CannotAdapt none) {
      if (rungs.isEmpty()) {
        throw none.reason() == PassThroughReason.BUSY
            ? HttpFailure.busy()
            : new HttpFailure(502, String.valueOf(none.getMessage()));
      }
    }
    return rungs;
  }

  private RenditionPlan plan(int kbps, int reservedKbps) {
    RenditionPlanner planner = context.engine().planner();
    Probe probe =
        context.probe(
            Probe.class,
            file.origin().identity(),
            control -> planner.probe(file.origin(), segmented));
    return context.probe(
        RenditionPlan.class,
        file.key() + " " + kbps + " " + reservedKbps,
        control ->
            planner.plan(
                probe,
                file.origin(),
                segmented,
                file.transportStream(),
                kbps,
                reservedKbps,
                control));
  }

  /** The highest rate of a file that has to be transcoded. */
  private int topKbps(Ladder ladder, int sourceKbps) {
    SourceInfo info = segmented.info();
    int videoKbps =
        (int) (TOP_BITS_PER_PIXEL * info.size().pixels() * info.frameRate().value() / 1000);
    int ampleKbps = videoKbps + ladder.reservedKbps() + SHARED_AUDIO_TOTAL_KBPS;
    int floorKbps = ladder.reservedKbps() + SHARED_AUDIO_TOTAL_KBPS / 4;
    int wantedKbps = Math.max(Math.min(sourceKbps, ampleKbps), floorKbps);
    if (ladder.capKbps() > 0 && (ladder.capKbps() < sourceKbps || !ladder.admits(wantedKbps))) {
      return ladder.capKbps();
    }
    List<Integer> allowed = ladder.allowedKbps();
    return allowed.isEmpty()
        ? wantedKbps
        : Objects.requireNonNullElse(new TreeSet<>(allowed).floor(wantedKbps), allowed.get(0));
  }
}
