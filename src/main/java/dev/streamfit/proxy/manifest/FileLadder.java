package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.packaging.source.CopiedVideo;
import dev.streamfit.packaging.source.Segmentation;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;

/**
 * Chooses the renditions of one plain file: its own video if that can be copied, and then ever
 * lower rates. All rates are in kbit/s, and include the audio. The values are chosen.
 */
final class FileLadder {
  /** One more than under an origin's ladder, since this one starts at the top. */
  private static final int MIN_RUNGS_BELOW = 4;

  /** However high a ladder starts, it reaches down to what a poor mobile link carries. */
  private static final double SLOW_LINK_KBPS = 250;

  /** Caps the best rung that is encoded: more looks better, and costs bits. */
  private static final double TOP_BITS_PER_PIXEL = 0.1;

  /** What that cap allows beside the picture, and the least that the best rung gets. */
  private static final int AMPLE_OTHER_KBPS = 480;

  private static final int MIN_TOP_KBPS = 120;

  /**
   * Players refill their buffer when the audio changes with the rung, and may stall, so a ladder
   * has one audio if it can. A film above this rate and this length has a second for slow links.
   */
  private static final int MIN_TWO_AUDIO_KBPS = 1500;

  private static final double MIN_TWO_AUDIO_SECONDS = 120;

  /** The rungs of which the first audio would take more than this get the second. */
  private static final double MAX_AUDIO_SHARE = 0.25;

  /** The total that the second audio is sized for. */
  private static final int SECOND_AUDIO_TOTAL_KBPS = 400;

  /**
   * Under {@code kbps=auto}, encoded rungs do not follow a copy whose segments are longer than
   * this: a slow link would wait too long for each.
   */
  private static final long MAX_SHARED_SEGMENT_US = 6_500_000;

  private final RequestContext context;
  private final PlainFile file;
  private final SegmentedFile segmented;
  private final double seconds;
  private boolean busy;

  /**
   * One rendition.
   *
   * @param kbps 0 if the video is copied
   * @param file as it is cut for this rung
   * @param bandwidth without audio that is fetched apart
   * @param audio each track as it goes with this rung
   */
  record Rung(
      int kbps,
      PlainFile file,
      Rendition rendition,
      CodecConfig config,
      Bandwidth bandwidth,
      List<AudioRendition> audio) {
    Rung inBand() {
      return new Rung(kbps, file, rendition, config.inBand(), bandwidth, audio);
    }

    VideoAttributes attributes() {
      return new VideoAttributes(
          config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
    }
  }

  FileLadder(RequestContext context, PlainFile file) {
    this.context = context;
    this.file = file;
    segmented = file.segmented();
    seconds = segmented.table(Segmentation.SHORT).totalSeconds();
  }

  /** The highest first. */
  List<Rung> rungs() {
    Ladder ladder = Ladder.of(context, reservedKbps(audioWithin(0)));
    Optional<Rung> copy = copy(ladder);
    List<Rung> rungs = new ArrayList<>(copy.stream().toList());
    Map<Integer, List<AudioRendition>> audio = audioByRate(ladder, copy.isPresent());
    List<Integer> rates = List.copyOf(audio.keySet());
    PlainFile cut =
        copy.map(Rung::file)
            .filter(
                copied ->
                    !context.request().isAuto()
                        || copied.table().presentation().longestUs() <= MAX_SHARED_SEGMENT_US)
            .orElseGet(() -> file.cutInto(Segmentation.SHORT));
    try {
      for (RenditionPlan plan :
          ladder.planRungs(
              rates,
              List.of(),
              (rungKbps, kbps) ->
                  plan(cut, kbps, reservedKbps(Objects.requireNonNull(audio.get(kbps)))))) {
        Rung rung =
            new Rung(
                plan.kbps(),
                cut,
                plan.rendition(),
                plan.config(),
                plan.bandwidth(),
                Objects.requireNonNull(audio.get(plan.kbps())));
        // No segment takes more than the source's, so two rates above that come to the same.
        if (rungs.stream()
            .noneMatch(
                above ->
                    Ladder.kbps(above.bandwidth.peakBitsPerSecond())
                        == Ladder.kbps(rung.bandwidth.peakBitsPerSecond()))) {
          rungs.add(rung);
        }
      }
    } catch (CannotAdapt none) {
      if (rungs.isEmpty()) {
        throw busy ? HttpFailure.busy() : new HttpFailure(502, String.valueOf(none.getMessage()));
      }
    }
    if (busy) {
      // A ladder that lacks a rung would differ from every other node's.
      throw HttpFailure.busy();
    }
    if (context.request().isAuto() && copy.isPresent() && !file.transportStream()) {
      // The copied rendition then also has segments of ours, and players keep to one sample entry
      // type.
      rungs.replaceAll(Rung::inBand);
    }
    return rungs;
  }

  private Optional<Rung> copy(Ladder ladder) {
    if (!segmented.offersCopy() || file.format().burntSubtitles() >= 0) {
      return Optional.empty();
    }
    PlainFile cut = file.cutInto(Segmentation.KEY_FRAMES);
    List<AudioRendition> audio = bestAudio();
    int muxedKbps = file.transportStream() && !audio.isEmpty() ? audio.get(0).encodedKbps() : 0;
    Bandwidth bandwidth =
        segmented.bandwidth(
            cut.table(), file.transportStream(), muxedKbps, Double.POSITIVE_INFINITY);
    boolean offered =
        ladder.admits(Ladder.kbps(bandwidth.peakBitsPerSecond()) + reservedKbps(audio))
            && context.probe(
                file.origin(),
                Boolean.class,
                "copy",
                control -> CopiedVideo.canBeEntered(file.source(), segmented));
    return offered
        ? Optional.of(
            new Rung(
                0,
                cut,
                segmented.copyRendition(muxedKbps),
                segmented.videoConfig().orElseThrow(),
                bandwidth,
                audio))
        : Optional.empty();
  }

  /** The rates to encode, each with its audio. */
  private Map<Integer, List<AudioRendition>> audioByRate(Ladder ladder, boolean copied) {
    List<AudioRendition> audio = bestAudio();
    int muxedKbps = audio.isEmpty() ? 0 : audio.get(0).encodedKbps();
    Bandwidth source =
        segmented.bandwidth(
            segmented.table(Segmentation.KEY_FRAMES),
            file.transportStream(),
            muxedKbps,
            Double.POSITIVE_INFINITY);
    int sourceKbps = (int) (source.meanBitsPerSecond() / 1000) + reservedKbps(audio);
    int ampleKbps =
        (int)
                (TOP_BITS_PER_PIXEL
                    * segmented.info().size().pixels()
                    * segmented.extent().fps()
                    / 1000)
            + AMPLE_OTHER_KBPS;
    // Players choose by the peak, which may be far above the mean.
    int peakKbps = Ladder.kbps(source.peakBitsPerSecond()) + reservedKbps(audio);
    int topKbps =
        copied
            ? Math.min(peakKbps, 2 * Math.min(sourceKbps, ampleKbps))
            : topKbps(ladder, sourceKbps, ampleKbps);
    int halvings = (int) Math.ceil(Math.log(topKbps / SLOW_LINK_KBPS) / Math.log(2));
    List<AudioRendition> first = copied ? audio : audioWithin(topKbps);
    List<AudioRendition> offer = audioWithin(SECOND_AUDIO_TOTAL_KBPS);
    List<AudioRendition> second =
        topKbps > MIN_TWO_AUDIO_KBPS
                && seconds > MIN_TWO_AUDIO_SECONDS
                && reservedKbps(offer) < reservedKbps(first)
            ? offer
            : first;
    List<Integer> rates = new ArrayList<>(copied ? List.of() : List.of(topKbps));
    rates.addAll(
        new Ladder(ladder.allowedKbps(), 0, reservedKbps(second))
            .rungs(List.of(topKbps), Math.max(MIN_RUNGS_BELOW, halvings)));
    Map<Integer, List<AudioRendition>> byRate = new HashMap<>();
    for (int kbps : rates) {
      List<AudioRendition> apart =
          kbps == topKbps || reservedKbps(first) <= MAX_AUDIO_SHARE * kbps ? first : second;
      byRate.put(kbps, file.transportStream() ? audioWithin(kbps) : apart);
    }
    return byRate;
  }

  /** The highest rate of a file that has to be transcoded. */
  private static int topKbps(Ladder ladder, int sourceKbps, int ampleKbps) {
    int wantedKbps =
        Math.max(Math.min(sourceKbps, ampleKbps), ladder.reservedKbps() + MIN_TOP_KBPS);
    if (ladder.capKbps() > 0 && (ladder.capKbps() < sourceKbps || !ladder.admits(wantedKbps))) {
      return ladder.capKbps();
    }
    List<Integer> allowed = ladder.allowedKbps();
    return allowed.isEmpty()
        ? wantedKbps
        : Objects.requireNonNullElse(new TreeSet<>(allowed).floor(wantedKbps), allowed.get(0));
  }

  /** MPEG-TS has the main track alone. */
  private List<SourceInfo.Audio> tracks() {
    return file.transportStream()
        ? segmented.info().audio().stream().toList()
        : segmented.info().audioTracks();
  }

  private List<AudioRendition> audioWithin(double kbps) {
    return tracks().stream().map(track -> segmented.audioWithin(track, kbps)).toList();
  }

  /** Copied wherever that is possible. */
  private List<AudioRendition> bestAudio() {
    return audioWithin(Double.POSITIVE_INFINITY);
  }

  /** What the dearest track takes of a rate, if it is fetched apart. */
  private int reservedKbps(List<AudioRendition> audio) {
    return file.transportStream()
        ? 0
        : audio.stream()
            .mapToInt(track -> Ladder.kbps(track.bandwidth(seconds).peakBitsPerSecond()))
            .max()
            .orElse(0);
  }

  private RenditionPlan plan(PlainFile cut, int kbps, int reservedKbps) {
    try {
      Probe probe = file.content(context);
      return context.probe(
          RenditionPlan.class,
          cut.key() + " " + kbps + " " + reservedKbps,
          control ->
              context.engine().planner().plan(probe, segmented, cut.format(), kbps, reservedKbps));
    } catch (HttpFailure e) {
      busy |= e.status() == 503;
      throw e;
    }
  }
}
