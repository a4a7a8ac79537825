package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.adapt.Outline;
import dev.streamfit.manifest.Attributes;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.MasterPlaylist;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Playlist;
import dev.streamfit.manifest.Presentation;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.VideoTraits;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Film;
import dev.streamfit.proxy.segment.Plan;
import dev.streamfit.proxy.segment.Rendition;
import dev.streamfit.proxy.segment.SoundTrack;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Writes the master playlist and the MPD of a plain file. */
final class FilmManifests {
  private static final int MOST_BELOW = 4;

  /**
   * Where the source cannot be copied, its rendition gets at most this much for each pixel of each
   * frame.
   */
  private static final double TOP_BITS_PER_PIXEL = 0.1;

  /** DASH has one sound for all renditions, which suits the total that it is chosen for. */
  private static final int SHARED_SOUND_TOTAL_KBPS = 480;

  private final Findings findings;
  private final Engine engine;
  private final Grades grades;
  private final List<Integer> allowedKbps;

  /** One rendition. A rate of 0 means that the video is copied. */
  private record Rung(int kbps, Rendition rendition, AvcConfig config, Bandwidth bandwidth) {
    Offer offer(Reel reel) {
      return Offer.ours(
          bandwidth.peakBitsPerSecond(),
          () -> reel,
          kbps == 0 ? Request.HIGHEST_KBPS : kbps,
          rendition,
          config);
    }

    /** Under {@code kbps=auto} even a copy needs a rate at which its steps end. */
    Map<String, String> parameters(Call call, Product product) {
      boolean needsTop = kbps == 0 && call.request().isAuto();
      return call.following(
          product.parameters(
              rendition,
              needsTop ? AutoRates.topFor(bandwidth.peakBitsPerSecond() / 1000.0) : kbps));
    }

    Rung inBand() {
      return new Rung(kbps, rendition, config.inBand(), bandwidth);
    }

    VideoTraits traits() {
      return new VideoTraits(
          config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
    }
  }

  FilmManifests(Findings findings, Engine engine, Grades grades, List<Integer> allowedKbps) {
    this.grades = grades;
    this.findings = findings;
    this.engine = engine;
    this.allowedKbps = allowedKbps;
  }

  void serveMaster(Call call, OriginFiles.OriginFile file, Film film) {
    Playlist playlist = Presentation.emptyMaster();
    List<Rung> rungs = rungs(call, file, film, true, 0);
    for (Rung rung : rungs) {
      List<String> sound =
          film.sound(rung.rendition().audioKbps()).map(SoundTrack::codec).stream().toList();
      String link =
          call.link(
              Films.sibling(call.request(), "media.m3u8"), rung.parameters(call, Product.PLAYLIST));
      new MasterPlaylist(playlist)
          .add(new Attributes(""), link, rung.bandwidth(), rung.traits(), sound);
    }
    Reel reel = new Reel.OfFilm(file, film, true);
    answer(
        call,
        file,
        playlist,
        new Adapted(
            Adaptation.ladder(rungs.size()) + Adaptation.leftOut(film.outline().otherTracks()),
            rungs.stream().map(rung -> rung.offer(reel)).toList(),
            () -> reel));
  }

  void servePlaylist(Call call, OriginFiles.OriginFile file, Film film, Rendition rendition) {
    Request request = call.request();
    int kbps = request.topKbps();
    Map<String, String> parameters = call.following(Product.TS.parameters(rendition, kbps));
    boolean longList = film.segmentCount() > ShortLinks.LONG_LIST_SEGMENTS;
    String text =
        film.presentation()
            .mediaPlaylist(
                segment -> {
                  String target = Films.sibling(request, segment + ".ts");
                  return longList
                      ? call.briefLink(target, parameters)
                      : call.link(target, parameters);
                });
    Offer offer =
        Offer.ours(
            film.bandwidth(true, rendition.audioKbps(), kbps == 0 ? Double.POSITIVE_INFINITY : kbps)
                .peakBitsPerSecond(),
            () -> new Reel.OfFilm(file, film, true),
            kbps == 0 ? Request.HIGHEST_KBPS : kbps,
            rendition,
            null);
    answer(
        call,
        file,
        new Playlist(request.name(), "", text),
        Adapted.single(Adaptation.of(rendition), offer));
  }

  private void answer(Call call, OriginFiles.OriginFile file, Playlist playlist, Adapted adapted) {
    grades.answer(
        call,
        adapted,
        playlist,
        (type, text) -> call.answer(file.head(), type, adapted.header(), text.getBytes(UTF_8)));
  }

  void serveMpd(Call call, OriginFiles.OriginFile file, Film film) {
    int capKbps = call.capKbps();
    int audioKbps =
        film.audioKbps(
            capKbps == 0 ? SHARED_SOUND_TOTAL_KBPS : Math.min(capKbps, SHARED_SOUND_TOTAL_KBPS));
    Optional<SoundTrack> sound = film.sound(audioKbps);
    List<Presentation.Video> videos = new ArrayList<>();
    List<Rung> rungs =
        rungs(call, file, film, false, sound.map(SoundTrack::fragmentedKbps).orElse(0));
    if (call.request().isAuto() && rungs.stream().anyMatch(rung -> rung.kbps() == 0)) {
      // The copied rendition then also has segments of ours, and a set has one sample entry type.
      rungs = rungs.stream().map(Rung::inBand).toList();
    }
    Reel reel = new Reel.OfFilm(file, film, false);
    List<SegmentQuality> quality =
        grades.forMpd(
            call,
            () -> reel,
            rungs.stream().map(rung -> rung.offer(reel)).toList(),
            Grades.MOST_GLANCES);
    for (Rung rung : rungs) {
      String init =
          call.link(
              Films.sibling(call.request(), "init.mp4"),
              Product.VIDEO_INIT.parameters(rung.rendition(), rung.config()));
      videos.add(
          new Presentation.Video(
              template(call, rung.parameters(call, Product.VIDEO)),
              init,
              rung.bandwidth(),
              rung.traits(),
              quality.isEmpty() ? null : quality.get(videos.size())));
    }
    Rendition ofSound = film.copyRendition(audioKbps);
    Presentation.Audio audio =
        sound
            .map(
                track ->
                    new Presentation.Audio(
                        template(call, Product.AUDIO.parameters(ofSound, 0)),
                        call.link(
                            Films.sibling(call.request(), "init.mp4"),
                            Product.AUDIO_INIT.parameters(ofSound, 0)),
                        1000L * track.fragmentedKbps(),
                        track.codec(),
                        track.sampleRateHz(),
                        track.channels()))
            .orElse(null);
    call.answer(
        file.head(),
        MediaTypes.DASH,
        Adaptation.ladder(videos.size()) + Adaptation.leftOut(film.outline().otherTracks()),
        film.presentation().mpd(videos, audio).getBytes(UTF_8));
  }

  private static String template(Call call, Map<String, String> parameters) {

    String link =
        call.signer()
            .template(
                Films.sibling(call.request(), "$Number$.m4s"), parameters, call.expirySeconds());
    return call.nearby(link);
  }

  /** The source itself if it can be copied, and then ever lower rates. */
  private List<Rung> rungs(
      Call call,
      OriginFiles.OriginFile file,
      Film film,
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
    rates.addAll(new Ladder(allowedKbps, 0, reservedKbps).rungs(List.of(topKbps), MOST_BELOW));
    try {
      ladder
          .climb(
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
                return findings.get(
                    Plan.class,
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
    } catch (PassInstead none) {
      if (rungs.isEmpty()) {
        throw none.obstacle() == Obstacle.BUSY
            ? HttpFailure.busy()
            : new HttpFailure(502, String.valueOf(none.getMessage()));
      }
    }
    return rungs;
  }

  private int topKbps(Film film, Ladder ladder, int sourceKbps, int reservedKbps) {
    Outline outline = film.outline();
    int ampleKbps =
        (int) (TOP_BITS_PER_PIXEL * outline.size().pixels() * outline.frameRate().value() / 1000)
            + reservedKbps
            + SHARED_SOUND_TOTAL_KBPS;
    int wantedKbps =
        Math.max(Math.min(sourceKbps, ampleKbps), reservedKbps + SHARED_SOUND_TOTAL_KBPS / 4);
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
