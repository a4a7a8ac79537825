package dev.streamfit.proxy.request;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntSupplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The short form of a segment's link, for long lists. It states everything relative to the
 * segment's own URL, so that it is mostly the same from line to line, and compresses to next to
 * nothing.
 */
public final class ShortLinks {

  /** Longer lists get the short form. A chosen value, which keeps short clips' URLs readable. */
  public static final int LONG_LIST_SEGMENTS = 100;

  private static final int VERSION = 1;
  private static final int RADIX = Character.MAX_RADIX;

  /** The last number in a file's name, without its extension. */
  private static final Pattern NUMBERED =
      Pattern.compile("(?<!\\d)(\\d{1,18})[^\\d/?.]*+(?:\\.\\w++)?$");

  /** Stands where the rendition of a video has its treatment's initials. */
  private static final String SOUND = "SO";

  private static final int SAME_TARGET = 0;
  private static final int NUMBERED_TARGET = 1;
  private static final int OTHER_TARGET = 2;

  private ShortLinks() {}

  /** The parameters that ask for a segment, beside its rate. */
  public static Map<String, String> parameters(Rendition rendition, SegmentSpec spec) {
    VarintWriter out = new VarintWriter().number(VERSION);
    write(out, rendition);
    return parameters(out, spec);
  }

  /** Likewise, for separate sound. */
  public static Map<String, String> parameters(SoundRendition sound, SegmentSpec spec) {
    return parameters(new VarintWriter().number(VERSION).text(SOUND).number(sound.kbps()), spec);
  }

  private static Map<String, String> parameters(VarintWriter out, SegmentSpec spec) {
    OriginPart media = spec.media();
    int flags = spec.previous().size() << 2 | (spec.init() == null ? 0 : 2) | (spec.last() ? 1 : 0);
    out.signed(spec.number() - numberIn(media.target())).number(spec.durationUs()).number(flags);
    writeKey(out, media, media, spec.number());
    if (spec.init() != null) {
      write(out, spec.init(), media, 0);
    }
    OriginPart next = media;
    for (int back = 1; back <= spec.previous().size(); back++) {
      OriginPart previous = spec.previous().get(spec.previous().size() - back);
      write(out, previous, next, spec.number() - back);
      next = previous;
    }
    Map<String, String> parameters = new TreeMap<>(Map.of(Request.SHORT_FORM, out.toString()));
    if (media.range() != null) {
      // Apart, since balancers tell the segments of one file by this parameter.
      String offset = Long.toString(media.range().offset(), RADIX);
      parameters.put(
          SegmentSpec.MEDIA, offset + "." + Long.toString(media.range().length(), RADIX));
    }
    return parameters;
  }

  /** The request with its short form, if it has one, spelt out. */
  public static Request expand(Request request) {
    if (!request.has(Request.SHORT_FORM)) {
      return request;
    }
    ByteRange range = request.find(SegmentSpec.MEDIA, ShortLinks::range).orElse(null);
    Map<String, String> parameters =
        request.without(Request.SHORT_FORM).without(SegmentSpec.MEDIA).parameters();
    OriginPart media = new OriginPart(request.originTarget(), range, "", "");
    parameters.putAll(request.get(Request.SHORT_FORM, text -> read(new VarintReader(text), media)));
    return new Request(request.path(), request.originQuery(), parameters);
  }

  private static ByteRange range(String text) {
    int dot = Math.max(0, text.indexOf('.'));
    return new ByteRange(
        Long.parseLong(text.substring(0, dot), RADIX),
        Long.parseLong(text.substring(dot + 1), RADIX));
  }

  private static Map<String, String> read(VarintReader in, OriginPart clear) {
    if (in.number() != VERSION) {
      throw new IllegalArgumentException("not a link of this version");
    }
    String initials = in.text();
    Map<String, String> rendition =
        initials.equals(SOUND)
            ? SegmentSpec.parameters(
                ResourceKind.SEGMENT, new SoundRendition(in.upTo(Integer.MAX_VALUE)))
            : ResourceKind.SEGMENT.parameters(readRendition(in, initials), 0);
    long number = in.signed() + numberIn(clear.target());
    long durationUs = in.number();
    int flags = in.upTo(Rendition.MAX_PREDECESSORS << 2 | 3);
    OriginPart media = readKey(in, clear, clear, number);
    OriginPart init = (flags & 2) == 0 ? null : read(in, media, 0);
    List<OriginPart> previous = new ArrayList<>();
    for (int back = 1; back <= flags >> 2; back++) {
      previous.add(0, read(in, previous.isEmpty() ? media : previous.get(0), number - back));
    }
    return new SegmentSpec(media, init, previous, null, number, durationUs, (flags & 1) != 0)
        .addTo(rendition);
  }

  private static void write(VarintWriter out, Rendition rendition) {
    out.text(initials(rendition.treatment().token));
    IntStream.of(
            rendition.size().width(),
            rendition.size().height(),
            rendition.divisor(),
            rendition.frameRate().numerator(),
            rendition.frameRate().denominator(),
            rendition.pixelAspect().numerator(),
            rendition.pixelAspect().denominator(),
            rendition.audioKbps(),
            rendition.reservedKbps())
        .forEach(out::number);
  }

  private static Rendition readRendition(VarintReader in, String initials) {
    IntSupplier next = () -> in.upTo(Integer.MAX_VALUE);
    return new Rendition(
        Rendition.Treatment.find(token -> initials(token).equals(initials)),
        new Size(next.getAsInt(), next.getAsInt()),
        next.getAsInt(),
        new Ratio(next.getAsInt(), next.getAsInt()),
        new Ratio(next.getAsInt(), next.getAsInt()),
        next.getAsInt(),
        next.getAsInt());
  }

  /** Writes a part by how it differs from the one that follows it. */
  private static void write(VarintWriter out, OriginPart part, OriginPart next, long number) {
    writeTarget(out, part.target(), next.target());
    ByteRange range = part.range();
    out.number(range == null ? 0 : range.length());
    if (range != null) {
      out.number(
          next.range() != null && range.end() == next.range().offset() ? 0 : range.offset() + 1);
    }
    writeKey(out, part, next, number);
  }

  private static OriginPart read(VarintReader in, OriginPart next, long number) {
    String target = readTarget(in, next.target());
    long length = in.number();
    ByteRange range = null;
    if (length != 0) {
      long stated = in.number();
      range =
          new ByteRange(
              stated == 0 && next.range() != null ? next.range().offset() - length : stated - 1,
              length);
    }
    return readKey(in, new OriginPart(target, range, "", ""), next, number);
  }

  private static void writeKey(VarintWriter out, OriginPart part, OriginPart next, long number) {
    out.number(part.keyTarget().isEmpty() ? 0 : 1);
    if (!part.keyTarget().isEmpty()) {
      writeTarget(out, part.keyTarget(), next.target());
      boolean implicit = part.ivHex().equals(implicitIv(number));
      out.number(implicit ? 0 : 1);
      if (!implicit) {
        out.text(part.ivHex());
      }
    }
  }

  private static OriginPart readKey(
      VarintReader in, OriginPart clear, OriginPart next, long number) {
    if (in.number() == 0) {
      return clear;
    }
    String keyTarget = readTarget(in, next.target());
    String ivHex = in.number() == 0 ? implicitIv(number) : in.text();
    return new OriginPart(clear.target(), clear.range(), keyTarget, ivHex);
  }

  private static String implicitIv(long number) {
    return "0".repeat(16) + HexFormat.of().toHexDigits(number);
  }

  private static void writeTarget(VarintWriter out, String target, String near) {
    if (target.equals(near)) {
      out.number(SAME_TARGET);
    } else if (target.equals(numberedBefore(near))) {
      out.number(NUMBERED_TARGET);
    } else {
      int shared = 0;
      while (shared < Math.min(target.length(), near.length())
          && target.charAt(shared) == near.charAt(shared)) {
        shared++;
      }
      out.number(OTHER_TARGET + shared).text(target.substring(shared));
    }
  }

  private static String readTarget(VarintReader in, String near) {
    int form = in.upTo(OTHER_TARGET + near.length());
    return switch (form) {
      case SAME_TARGET -> near;
      case NUMBERED_TARGET -> numberedBefore(near);
      default -> near.substring(0, form - OTHER_TARGET) + in.text();
    };
  }

  private static Optional<MatchResult> findNumber(String target) {
    return NUMBERED.matcher(Urls.withoutQuery(target)).results().findFirst();
  }

  private static long numberIn(String target) {
    return findNumber(target).map(found -> Long.parseLong(found.group(1))).orElse(0L);
  }

  /** The target with one less in its name, padded with zeros if it was. */
  private static String numberedBefore(String target) {
    MatchResult found = findNumber(target).orElse(null);
    if (found == null) {
      return target;
    }
    String digits = Long.toString(Long.parseLong(found.group(1)) - 1);
    int zeros = found.group(1).startsWith("0") ? found.group(1).length() - digits.length() : 0;
    String name = "0".repeat(Math.max(0, zeros)) + digits;
    return target.substring(0, found.start(1)) + name + target.substring(found.end(1));
  }

  private static String initials(String token) {
    return token.substring(0, 2).toUpperCase(Locale.ROOT);
  }
}
