package dev.streamfit.proxy.manifest;

import dev.streamfit.compare.Metric;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.QualityForecast;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.SegmentScore;
import dev.streamfit.packaging.SegmentTranscoder;
import dev.streamfit.packaging.SourceSegment;
import dev.streamfit.packaging.VariableRatePlanner;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.SegmentSequence;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The quality of each segment of a rendition: predicted, or measured on request. */
public final class QualityReporter {
  public static final String PARAMETER = "sf_quality";

  /** Unasked, no more segments than this are looked at. Each stands for those around it. */
  static final int MAX_SAMPLED_SEGMENTS = 24;

  private static final List<Metric> MEASURED = List.of(Metric.SSIM, Metric.PSNR, Metric.SG_SIM);

  private final ProbeCache probeCache;
  private final TranscodeEngine engine;

  public QualityReporter(ProbeCache findings, TranscodeEngine engine) {
    this.probeCache = findings;
    this.engine = engine;
  }

  /** The metric that a request wants measured. Fails if it names one that there is not. */
  public static Optional<Metric> requestedMetric(Request request) {
    String name =
        request
            .parameters()
            .getOrDefault(PARAMETER, SegmentQuality.PREDICTED)
            .replaceAll("[-_]", "");
    Optional<Metric> found =
        MEASURED.stream()
            .filter(metric -> metric.id().replace("-", "").equalsIgnoreCase(name))
            .findFirst();
    if (found.isEmpty() && !name.equalsIgnoreCase(SegmentQuality.PREDICTED)) {
      throw new HttpFailure(400, PARAMETER + " must be mdvqm, ssim, psnr or sg-sim");
    }
    return found;
  }

  /** Answers with a playlist, which names its side file; or with that file, if it is asked for. */
  void sendPlaylistOrSideFile(
      RequestContext call,
      AdaptedPlaylist adapted,
      HlsPlaylist playlist,
      BiConsumer<String, String> send) {
    Request request = call.request();
    if (!request.has(PARAMETER)) {
      if (!adapted.renditions().isEmpty()) {
        playlist.setQualityUrl(
            call.link(
                request.originTarget(),
                request.with(PARAMETER, SegmentQuality.PREDICTED).parameters()));
      }
      send.accept(MediaTypes.HLS, playlist.toString());
      return;
    }
    if (adapted.renditions().isEmpty()) {
      throw new HttpFailure(404, request.name() + ": has no finished rendition that is made here");
    }
    SegmentSequence reference = adapted.reference().get();
    Map<Long, SegmentQuality> all = new TreeMap<>();
    adapted
        .renditions()
        .forEach(
            offer ->
                all.put(
                    offer.bitsPerSecond(),
                    qualityOf(call, reference, offer, MAX_SAMPLED_SEGMENTS)));
    send.accept("application/json", SegmentQuality.sideFile(all));
  }

  /**
   * Each offer's quality for an MPD. Unless it was asked for, a failure gives none and is no reason
   * to withhold the manifest.
   */
  List<SegmentQuality> forMpd(
      RequestContext call,
      Supplier<SegmentSequence> reference,
      List<OfferedRendition> offers,
      int mostGlances) {
    try {
      SegmentSequence opened = reference.get();
      return offers.stream().map(offer -> qualityOf(call, opened, offer, mostGlances)).toList();
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      if (call.request().has(PARAMETER) || HttpFailure.of(e).isClientGone()) {
        throw e;
      }
      return List.of();
    }
  }

  /** The one value that a rendition was planned with, for all its segments. */
  static SegmentQuality planned(RenditionPlan plan) {
    return new SegmentQuality(
        SegmentQuality.PREDICTED, List.of(Json.round(plan.choice().quality(), 1)));
  }

  public QualityForecast forecast(RequestContext call, SegmentSequence reel, int segment) {
    return probeCache.get(
        QualityForecast.class,
        reel.key() + " " + segment,
        call,
        effort -> reel.forecast(segment, engine.settings()));
  }

  private SegmentQuality qualityOf(
      RequestContext call, SegmentSequence reference, OfferedRendition offer, int mostGlances) {
    int count = reference.count();
    Optional<Metric> metric = requestedMetric(call.request());
    if (metric.isPresent()) {
      SegmentSequence source = offer.source().get();
      if (source.count() != count) {
        throw new HttpFailure(
            502,
            call.request().name()
                + ": its renditions are cut differently, so they cannot be measured");
      }
      return new SegmentQuality(
          metric.get().id(),
          IntStream.range(0, count)
              .mapToObj(
                  at -> Json.round(measure(call, metric.get(), reference, source, offer, at), 4))
              .toList());
    }
    long glances = call.request().has(PARAMETER) ? count : Math.min(count, mostGlances);
    return new SegmentQuality(
        SegmentQuality.PREDICTED,
        IntStream.range(0, count)
            .map(at -> (int) ((2 * (at * glances / count) + 1) * count / (2 * glances)))
            .mapToObj(at -> Json.round(predict(forecast(call, reference, at), offer), 1))
            .toList());
  }

  private static double predict(QualityForecast prospect, OfferedRendition offer) {
    return offer.rendition() == null
        ? prospect.quality(offer.size(), offer.kbps())
        : prospect.quality(offer.rendition(), offer.kbps());
  }

  private double measure(
      RequestContext call,
      Metric metric,
      SegmentSequence reference,
      SegmentSequence source,
      OfferedRendition offer,
      int segment) {
    Rendition rendition = offer.rendition();
    String key =
        Digests.ofParts(
            metric,
            reference.key(),
            source.key(),
            String.valueOf(rendition),
            offer.kbps(),
            segment);
    return probeCache.get(
        Double.class,
        key,
        call,
        effort -> {
          SourceSegment cut = source.segment(segment);
          if (rendition == null
              || VariableRatePlanner.canPassThrough(cut, rendition, offer.kbps())) {
            return SegmentScore.ofSource(metric, reference.segment(segment), cut);
          }
          SegmentTranscoder.Transcoded made =
              engine
                  .transcoder()
                  .transcode(
                      cut, rendition, offer.kbps(), new JobControl(false, effort.cancelled()));
          return SegmentScore.ofTranscoded(
              metric,
              reference.segment(segment),
              offer.config() == null
                  ? new byte[0]
                  : source.init(segment, rendition, offer.config()),
              made);
        });
  }
}
