package dev.streamfit.proxy;

import dev.streamfit.adapt.Settings;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Cut;
import dev.streamfit.proxy.segment.Film;
import dev.streamfit.proxy.segment.FilmCut;
import dev.streamfit.proxy.segment.OriginCut;
import dev.streamfit.proxy.segment.Place;
import dev.streamfit.proxy.segment.Prospect;
import dev.streamfit.proxy.segment.Rendition;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The segments of one source, by their place in it. */
interface Reel {
  /** Equal for equal segments. */
  String key();

  int count();

  Cut cut(int segment);

  Prospect prospect(int segment, Settings settings);

  /** What has to precede a segment that is made from one of these; empty for MPEG-TS. */
  byte[] init(int segment, Rendition rendition, AvcConfig config);

  /** A plain file, in MPEG-TS or in MP4. */
  record OfFilm(OriginFiles.OriginFile file, Film film, boolean transportStream) implements Reel {
    @Override
    public String key() {
      return file.identity() + transportStream;
    }

    @Override
    public int count() {
      return film.segmentCount();
    }

    @Override
    public Cut cut(int segment) {
      return new FilmCut(file, film, segment, transportStream);
    }

    @Override
    public Prospect prospect(int segment, Settings settings) {
      return Prospect.of(file, film, segment, transportStream, settings);
    }

    @Override
    public byte[] init(int segment, Rendition rendition, AvcConfig config) {
      return transportStream ? new byte[0] : Film.videoInit(rendition, config);
    }
  }

  /** An origin's segments, each fetched when it is needed. */
  record OfOrigin(String key, List<Segment> segments, Function<Resource, Loaded> load)
      implements Reel {
    @Override
    public int count() {
      return segments.size();
    }

    /** A gap has no quality of its own, so its neighbour's stands for it. */
    private Segment nearestPresent(int segment) {
      return IntStream.range(0, 2 * segments.size())
          .map(step -> segment + (step % 2 == 0 ? -step / 2 : (step + 1) / 2))
          .filter(at -> at >= 0 && at < segments.size() && !segments.get(at).gap())
          .mapToObj(segments::get)
          .findFirst()
          .orElseThrow();
    }

    @Override
    public OriginCut cut(int segment) {
      Segment listed = nearestPresent(segment);
      return load.apply(listed.media())
          .open(
              listed.init() == null ? null : load.apply(listed.init()),
              Place.alone(listed.durationUs()));
    }

    @Override
    public Prospect prospect(int segment, Settings settings) {
      return Prospect.of(cut(segment), settings);
    }

    @Override
    public byte[] init(int segment, Rendition rendition, AvcConfig config) {
      Resource listed = nearestPresent(segment).init();
      if (listed == null) {
        return new byte[0];
      }
      return load.apply(listed).initFor(rendition, config);
    }
  }
}
