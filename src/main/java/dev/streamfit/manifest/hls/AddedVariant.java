package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Size;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The attributes of a variant that is added to a master playlist. Players rank variants by height,
 * frame rate, score and mean rate, and count a missing one as zero. So beside others, it states
 * only what its source states, and never more, or it would be taken for the best.
 *
 * @param source the attributes of the variant that it is made from; empty for a plain file
 * @param others the video variants that it will stand beside
 */
record AddedVariant(AttributeList source, List<MasterPlaylist.Variant> others) {
  private static final List<String> RANKING =
      List.of("RESOLUTION", "FRAME-RATE", "AVERAGE-BANDWIDTH");

  AttributeList attributes(Bandwidth bandwidth, VideoAttributes video, List<String> otherCodecs) {
    AttributeList attributes =
        source
            .without(
                "SUPPLEMENTAL-CODECS", "STABLE-VARIANT-ID", "NAME", "VIDEO", "REQ-VIDEO-LAYOUT")
            .with("BANDWIDTH", Long.toString(bandwidth.peakBitsPerSecond()))
            .with("AVERAGE-BANDWIDTH", Long.toString(meanBitsPerSecond(bandwidth)))
            .withQuoted(
                "CODECS",
                Stream.concat(Stream.of(video.codec()), otherCodecs.stream())
                    .collect(Collectors.joining(",")))
            .with("RESOLUTION", size(video.size()).toString())
            .with("FRAME-RATE", frameRate(video));
    for (String name : RANKING) {
      if (source.get(name).isEmpty()
          && others.stream().anyMatch(other -> other.attributes().get(name).isEmpty())) {
        attributes = attributes.without(name);
      }
    }
    if (!source.text().isEmpty() && source.get("CODECS").isEmpty()) {
      // Beside a variant with codecs, players take one without for sound alone, and drop it.
      attributes = attributes.without("CODECS");
    }
    if (!source.get("SCORE").isEmpty()) {
      attributes = attributes.with("SCORE", score(bandwidth.peakBitsPerSecond()));
    }
    return source.get("VIDEO-RANGE").isEmpty() ? attributes : attributes.with("VIDEO-RANGE", "SDR");
  }

  private long meanBitsPerSecond(Bandwidth bandwidth) {
    long sources = source.number("AVERAGE-BANDWIDTH");
    return sources > 0
        ? Math.min(sources - 1, bandwidth.meanBitsPerSecond())
        : bandwidth.meanBitsPerSecond();
  }

  /** A source that is stored on its side declares the size that it is stored at. */
  private Size size(Size own) {
    Size limit = AttributeList.size(source.get("RESOLUTION")).orElse(own);
    boolean turned = (long) (own.width() - own.height()) * (limit.width() - limit.height()) < 0;
    if (others.stream().noneMatch(other -> other.size().equals(Optional.of(limit)))) {
      return own;
    }
    Size stated = turned ? new Size(/* width= */ own.height(), /* height= */ own.width()) : own;
    return stated.height() > limit.height() ? limit : stated;
  }

  /** The source may have rounded its own down, as 23.97 is. */
  private String frameRate(VideoAttributes video) {
    double limit = source.decimal("FRAME-RATE");
    return !others.isEmpty() && limit > 0 && Double.parseDouble(video.frameRateDecimal()) > limit
        ? source.get("FRAME-RATE")
        : video.frameRateDecimal();
  }

  /** Between the source's and the best of those that are cheaper. */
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
    return BigDecimal.valueOf((floor + ceiling) / 2).stripTrailingZeros().toPlainString();
  }
}
