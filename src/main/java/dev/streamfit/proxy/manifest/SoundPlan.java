package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.packaging.source.SoundSegment;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.FetchedPart;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What one track of an origin's separate sound becomes.
 *
 * @param kbps its rate with its container
 */
record SoundPlan(SoundRendition rendition, int channels, int sampleRateHz, int kbps) {
  /**
   * The most tracks that a manifest has encoded. Chosen: each delays it by a download and a trial.
   */
  static final int MAX_TRACKS = 24;

  /**
   * Encodes one segment, which shows whether the track can be encoded, and throws the reason if
   * not.
   */
  static SoundPlan of(
      RequestContext context, List<ManifestSegment> segments, SoundRendition rendition) {
    UrlMapper links = context.urlMapper();
    List<ManifestSegment> present = requireFetchable(context, segments);
    // The last may be too short to measure.
    ManifestSegment sample = present.get((present.size() - 1) / 2);
    FetchedPart media = FetchedPart.fetch(context, OriginPart.require(sample.media(), links));
    FetchedPart init =
        sample.init() == null
            ? null
            : FetchedPart.fetch(context, OriginPart.require(sample.init(), links));
    context.respectNoTransform(CacheRules.forbidsTransform(media.resource().headers()));
    String key =
        Digests.ofParts(rendition.toString(), media.digest(), init == null ? "" : init.digest());
    return context.probe(
        SoundPlan.class,
        key,
        control -> {
          SoundSegment.Encoded trial =
              media
                  .openSound(init, PlaylistPosition.alone(sample.durationUs()))
                  .encode(rendition.kbps());
          return new SoundPlan(
              rendition,
              trial.format().channels(),
              trial.format().sampleRateHz(),
              rendition.kbps() + (int) Math.ceil(trial.containerKbps()));
        });
  }

  /** The segments that exist. There must be some, and all at an origin. */
  static List<ManifestSegment> requireFetchable(
      RequestContext context, List<ManifestSegment> segments) {
    UrlMapper links = context.urlMapper();
    List<ManifestSegment> present = segments.stream().filter(each -> !each.gap()).toList();
    if (present.isEmpty() || !present.stream().allMatch(each -> OriginPart.canFetch(each, links))) {
      throw new CannotAdapt(PassThroughReason.FOREIGN);
    }
    return present;
  }

  /**
   * What a planner gives, or empty if the origin's sound has to stay. A failure that may pass is
   * thrown, since caches would keep a manifest that was planned around it.
   */
  static <T> Optional<T> ifPossible(Supplier<Optional<T>> planner) {
    try {
      return planner.get();
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      HttpFailure failure = HttpFailure.of(e);
      if (failure.isClientGone() || failure.status() == 503 || failure.status() == 504) {
        throw e;
      }
      return Optional.empty();
    }
  }
}
