package dev.streamfit.manifest.hls;

import dev.streamfit.io.Phrases;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Size;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The attributes of a variant that is added to a master playlist. Players rank variants by height,
 * frame rate, score and average rate, and count a missing value as zero. An added variant therefore
 * declares only what its source declares, and no higher, so that it never ranks first.
 *
 * @param source the attributes of the variant that it is made from; empty for a plain file
 * @param others the playlist's other video variants
 */
record AddedVariant(AttributeList source, List<MasterPlaylist.Variant> others) {
  private static final List<String> RANKING =
      List.of("RESOLUTION", "FRAME-RATE", "AVERAGE-BANDWIDTH");

  AttributeList attributes(Bandwidth bandwidth, VideoAttributes video, List<String> otherCodecs) {
    List<String> codecs = Stream.concat(Stream.of(video.codec()), otherCodecs.stream()).toList();
    AttributeList attributes =
        source
            .without(
                "SUPPLEMENTAL-CODECS", "STABLE-VARIANT-ID", "NAME", "VIDEO", "REQ-VIDEO-LAYOUT")
            .with("BANDWIDTH", Long.toString(bandwidth.peakBitsPerSecond()))
            .with("AVERAGE-BANDWIDTH", Long.toString(meanBitsPerSecond(bandwidth)))
            .withQuoted("CODECS", String.join(",", codecs))
            .with("RESOLUTION", size(video.size()).toString())
            .with("FRAME-RATE", frameRate(video));
    for (String name : RANKING) {
      if (source.get(name).isEmpty()
          && others.stream().anyMatch(other -> other.attributes().get(name).isEmpty())) {
        attributes = attributes.without(name);
      }
    }
    if (!source.text().isEmpty() && source.get("CODECS").isEmpty()) {
      // Once any variant declares codecs, players take one without them for audio, and drop it.
      attributes = attributes.without("CODECS");
    }
    if (!source.get("SCORE").isEmpty()) {
      attributes = attributes.with("SCORE", score(bandwidth.peakBitsPerSecond()));
    }
    return source.get("VIDEO-RANGE").isEmpty() ? attributes : attributes.with("VIDEO-RANGE", "SDR");
  }

  private long meanBitsPerSecond(Bandwidth bandwidth) {
    long limit = source.number("AVERAGE-BANDWIDTH");
    return Math.min(limit > 0 ? limit - 1 : Long.MAX_VALUE, bandwidth.meanBitsPerSecond());
  }

  /** A rotated source declares its stored size, which the upright size must not outrank. */
  private Size size(Size own) {
    Size limit = VideoAttributes.parseSize(source.get("RESOLUTION")).orElse(own);
    boolean rotated = (long) (own.width() - own.height()) * (limit.width() - limit.height()) < 0;
    if (others.stream().noneMatch(other -> other.size().equals(Optional.of(limit)))) {
      return own;
    }
    Size stated = rotated ? own.transposed() : own;
    return stated.height() > limit.height() ? limit : stated;
  }

  /** Never above the source's, which may be rounded down, as 23.97 is. */
  private String frameRate(VideoAttributes video) {
    double limit = source.decimal("FRAME-RATE");
    BigDecimal own =
        BigDecimal.valueOf(video.frameRate().value()).setScale(3, RoundingMode.HALF_UP);
    boolean outranks = !others.isEmpty() && limit > 0 && own.doubleValue() > limit;
    return outranks ? source.get("FRAME-RATE") : own.toPlainString();
  }

  /** Halfway between the scores of the next cheaper and the next dearer variant. */
  private String score(long bitsPerSecond) {
    double top = source.decimal("SCORE");
    double floor =
        others.stream()
            .filter(other -> other.peakBitsPerSecond() < bitsPerSecond)
            .mapToDouble(other -> other.attributes().decimal("SCORE"))
            .filter(score -> score < top)
            .max()
            .orElse(0);
    double ceiling =
        others.stream()
            .filter(other -> other.peakBitsPerSecond() > bitsPerSecond)
            .mapToDouble(other -> other.attributes().decimal("SCORE"))
            .filter(score -> score > floor)
            .reduce(top, Math::min);
    return Phrases.number((floor + ceiling) / 2);
  }
}
