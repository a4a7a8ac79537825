package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.packaging.AudioRendition;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.SegmentedFile;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.serve.FileSegmentJobs;
import dev.streamfit.proxy.source.SegmentSequence;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Writes the master playlist and the MPD of a plain file. */
public final class FileManifests {
  private static final int MAX_RUNGS_BELOW = 4;

  /**
   * Where the source cannot be copied, its rendition gets at most this much for each pixel of each
   * frame.
   */
  private static final double TOP_BITS_PER_PIXEL = 0.1;

  /** DASH has one sound for all renditions, which suits the total that it is chosen for. */
  private static final int SHARED_AUDIO_TOTAL_KBPS = 480;

  private final ProbeCache probeCache;
  private final TranscodeEngine engine;
  private final QualityReporter qualityReporter;
  private final List<Integer> allowedKbps;

  /** One rendition. A rate of 0 means that the video is copied. */
  private record Rung(int kbps, Rendition rendition, AvcConfig config, Bandwidth bandwidth) {
    OfferedRendition offer(SegmentSequence reel) {
      return OfferedRendition.added(
          bandwidth.peakBitsPerSecond(),
          () -> reel,
          kbps == 0 ? Request.MAX_KBPS : kbps,
          rendition,
          config);
    }

    /** Under {@code kbps=auto} even a copy needs a rate at which its steps end. */
    Map<String, String> parameters(RequestContext call, ResourceKind product) {
      boolean needsTop = kbps == 0 && call.request().isAuto();
      return call.keepAuto(
          product.parameters(
              rendition,
              needsTop ? AutoRates.topKbpsFor(bandwidth.peakBitsPerSecond() / 1000.0) : kbps));
    }

    Rung inBand() {
      return new Rung(kbps, rendition, config.inBand(), bandwidth);
    }

    VideoAttributes traits() {
      return new VideoAttributes(
          config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
    }
  }

  public FileManifests(
      ProbeCache findings,
      TranscodeEngine engine,
      QualityReporter grades,
      List<Integer> allowedKbps) {
    this.qualityReporter = grades;
    this.probeCache = findings;
    this.engine = engine;
    this.allowedKbps = allowedKbps;
  }

  public void serveMaster(RequestContext call, OriginFiles.OriginFile file, SegmentedFile film) {
    HlsPlaylist playlist = VodPresentation.emptyMaster();
    List<Rung> rungs = rungs(call, file, film, true, 0);
    for (Rung rung : rungs) {
      List<String> sound =
          film.audio(rung.rendition().audioKbps()).map(AudioRendition::codec).stream().toList();
      String link =
          call.link(
              FileSegmentJobs.sibling(call.request(), "media.m3u8"),
              rung.parameters(call, ResourceKind.PLAYLIST));
      new MasterPlaylist(playlist)
          .add(new AttributeList(""), link, rung.bandwidth(), rung.traits(), sound);
    }
    SegmentSequence reel = new SegmentSequence.OfFile(file, film, true);
    sendPlaylist(
        call,
        file,
        playlist,
        new AdaptedPlaylist(
            AdaptationHeader.ladder(rungs.size())
                + AdaptationHeader.leftOut(film.info().otherTracks()),
            rungs.stream().map(rung -> rung.offer(reel)).toList(),
            () -> reel));
  }

  public void servePlaylist(
      RequestContext call, OriginFiles.OriginFile file, SegmentedFile film, Rendition rendition) {
    Request request = call.request();
    int kbps = request.topKbps();
    Map<String, String> parameters = call.keepAuto(ResourceKind.TS.parameters(rendition, kbps));
    boolean longList = film.segmentCount() > ShortLinks.LONG_LIST_SEGMENTS;
    String text =
        film.presentation()
            .mediaPlaylist(
                segment -> {
                  String target = FileSegmentJobs.sibling(request, segment + ".ts");
                  return longList
                      ? call.briefLink(target, parameters)
                      : call.link(target, parameters);
                });
    OfferedRendition offer =
        OfferedRendition.added(
            film.bandwidth(true, rendition.audioKbps(), kbps == 0 ? Double.POSITIVE_INFINITY : kbps)
                .peakBitsPerSecond(),
            () -> new SegmentSequence.OfFile(file, film, true),
            kbps == 0 ? Request.MAX_KBPS : kbps,
            rendition,
            null);
    sendPlaylist(
        call,
        file,
        new HlsPlaylist(request.name(), "", text),
        AdaptedPlaylist.single(AdaptationHeader.of(rendition), offer));
  }

  private void sendPlaylist(
      RequestContext call,
      OriginFiles.OriginFile file,
      HlsPlaylist playlist,
      AdaptedPlaylist adapted) {
    qualityReporter.sendPlaylistOrSideFile(
        call,
        adapted,
        playlist,
        (type, text) ->
            call.sendGenerated(file.head(), type, adapted.header(), text.getBytes(UTF_8)));
  }

  public void serveMpd(RequestContext call, OriginFiles.OriginFile file, SegmentedFile film) {
    int capKbps = call.capKbps();
    int audioKbps =
        film.audioKbps(
            capKbps == 0 ? SHARED_AUDIO_TOTAL_KBPS : Math.min(capKbps, SHARED_AUDIO_TOTAL_KBPS));
    Optional<AudioRendition> sound = film.audio(audioKbps);
    List<VodPresentation.VideoRendition> videos = new ArrayList<>();
    List<Rung> rungs =
        rungs(call, file, film, false, sound.map(AudioRendition::fragmentedKbps).orElse(0));
    if (call.request().isAuto() && rungs.stream().anyMatch(rung -> rung.kbps() == 0)) {
      // The copied rendition then also has segments of ours, and a set has one sample entry type.
      rungs = rungs.stream().map(Rung::inBand).toList();
    }
    SegmentSequence reel = new SegmentSequence.OfFile(file, film, false);
    List<SegmentQuality> quality =
        qualityReporter.forMpd(
            call,
            () -> reel,
            rungs.stream().map(rung -> rung.offer(reel)).toList(),
            QualityReporter.MAX_SAMPLED_SEGMENTS);
    for (Rung rung : rungs) {
      String init =
          call.link(
              FileSegmentJobs.sibling(call.request(), "init.mp4"),
              ResourceKind.VIDEO_INIT.parameters(rung.rendition(), rung.config()));
      videos.add(
          new VodPresentation.VideoRendition(
              template(call, rung.parameters(call, ResourceKind.VIDEO)),
              init,
              rung.bandwidth(),
              rung.traits(),
              quality.isEmpty() ? null : quality.get(videos.size())));
    }
    Rendition ofSound = film.copyRendition(audioKbps);
    VodPresentation.AudioRendition audio =
        sound
            .map(
                track ->
                    new VodPresentation.AudioRendition(
                        template(call, ResourceKind.AUDIO.parameters(ofSound, 0)),
                        call.link(
                            FileSegmentJobs.sibling(call.request(), "init.mp4"),
                            ResourceKind.AUDIO_INIT.parameters(ofSound, 0)),
                        1000L * track.fragmentedKbps(),
                        track.codec(),
                        track.sampleRateHz(),
                        track.channels()))
            .orElse(null);
    call.sendGenerated(
        file.head(),
        MediaTypes.DASH,
        AdaptationHeader.ladder(videos.size())
            + AdaptationHeader.leftOut(film.info().otherTracks()),
        film.presentation().mpd(videos, audio).getBytes(UTF_8));
  }

  private static String template(RequestContext call, Map<String, String> parameters) {

    String link =
        call.signer()
            .template(
                FileSegmentJobs.sibling(call.request(), "$Number$.m4s"),
                parameters,
                call.expirySeconds());
    return call.relativePath(link);
  }

  /** The source itself if it can be copied, and then ever lower rates. */
  private List<Rung> rungs(
      RequestContext call,
      OriginFiles.OriginFile file,
      SegmentedFile film,
      boolean transportStream,
      int reservedKbps) {
    Ladder ladder = new Ladder(allowedKbps, call.capKbps(), reservedKbps);
    int audioKbps = transportStream ? film.audioKbps(Double.POSITIVE_INFINITY) : 0;
    Bandwidth source = film.bandwidth(transportStream, audioKbps, Double.POSITIVE_INFINITY);
    int meanKbps = (int) (source.meanBitsPerSecond() / 1000) + reservedKbps;
    List<Rung> rungs = new ArrayList<>();
    List<Integer> rates = new ArrayList<>();
    Optional<AvcConfig> copyable =
        film.copyableVideo()
            .filter(
                unused ->
                    ladder.admits((int) (source.peakBitsPerSecond() / 1000) + reservedKbps + 1));
    int topKbps = meanKbps;
    if (copyable.isPresent()) {
      rungs.add(new Rung(0, film.copyRendition(audioKbps), copyable.get(), source));
    } else {
      topKbps = topKbps(film, ladder, meanKbps, reservedKbps);
      rates.add(topKbps);
    }
    rates.addAll(new Ladder(allowedKbps, 0, reservedKbps).rungs(List.of(topKbps), MAX_RUNGS_BELOW));
    try {
      ladder
          .planRungs(
              rates,
              List.of(),
              (rung, kbps) -> {
                String key =
                    String.join(
                        " ",
                        file.identity(),
                        Boolean.toString(transportStream),
                        Integer.toString(kbps),
                        Integer.toString(reservedKbps));
                return probeCache.get(
                    RenditionPlan.class,
                    key,
                    call,
                    effort ->
                        engine
                            .planner()
                            .plan(file, film, transportStream, kbps, reservedKbps, effort));
              })
          .forEach(
              plan ->
                  rungs.add(
                      new Rung(plan.kbps(), plan.rendition(), plan.config(), plan.bandwidth())));
    } catch (CannotAdapt none) {
      if (rungs.isEmpty()) {
        throw none.obstacle() == PassThroughReason.BUSY
            ? HttpFailure.busy()
            : new HttpFailure(502, String.valueOf(none.getMessage()));
      }
    }
    return rungs;
  }

  private int topKbps(SegmentedFile film, Ladder ladder, int sourceKbps, int reservedKbps) {
    SourceInfo outline = film.info();
    int ampleKbps =
        (int) (TOP_BITS_PER_PIXEL * outline.size().pixels() * outline.frameRate().value() / 1000)
            + reservedKbps
            + SHARED_AUDIO_TOTAL_KBPS;
    int wantedKbps =
        Math.max(Math.min(sourceKbps, ampleKbps), reservedKbps + SHARED_AUDIO_TOTAL_KBPS / 4);
    if (ladder.capKbps() > 0 && (ladder.capKbps() < sourceKbps || !ladder.admits(wantedKbps))) {
      return ladder.capKbps();
    }
    return allowedKbps.isEmpty()
        ? wantedKbps
        : allowedKbps.stream()
            .filter(kbps -> kbps <= wantedKbps)
            .max(Integer::compare)
            .orElse(allowedKbps.get(0));
  }
}
