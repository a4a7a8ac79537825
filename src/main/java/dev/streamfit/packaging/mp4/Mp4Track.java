package dev.streamfit.packaging.mp4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * What an init segment says of one track.
 *
 * @param editTicks how much later than they are presented the samples are stamped
 * @param sampleEntry the sample entry, such as {@code avc1}
 * @param geometry the end of the track header: the matrix, width and height
 */
public record Mp4Track(
    int id,
    String handler,
    Timescale timescale,
    long editTicks,
    int language,
    Box sampleEntry,
    ByteBuffer geometry) {
  static final String VIDEO = "vide";
  static final String AUDIO = "soun";

  private static final int GEOMETRY_BYTES = 44;
  private static final int VISUAL_ENTRY_BYTES = 78;
  private static final int UNDETERMINED_LANGUAGE = 0x55c4;

  static Mp4Track read(Box track, long movieTicksPerSecond) {
    ByteBuffer header = track.read("tkhd");
    ByteBuffer media = track.read("mdia", "mdhd");
    Timescale timescale = new Timescale(fieldAfterDates(media));
    if (timescale.ticksPerSecond() == 0) {
      throw new IllegalArgumentException("no timescale");
    }
    return new Mp4Track(
        (int) fieldAfterDates(header),
        ISO_8859_1.decode(track.read("mdia", "hdlr").slice(8, 4)).toString(),
        timescale,
        track
            .find("edts", "elst")
            .map(list -> editTicks(list.content(), timescale, new Timescale(movieTicksPerSecond)))
            .orElse(0L),
        media.getShort(media.limit() - 4),
        Box.all(track.read("mdia", "minf", "stbl", "stsd").position(8)).get(0),
        header.slice(header.limit() - GEOMETRY_BYTES, GEOMETRY_BYTES));
  }

  /** The field that follows a header's two dates: a timescale, or a track's id. */
  static long fieldAfterDates(ByteBuffer header) {
    return Integer.toUnsignedLong(header.getInt(header.get(0) == 1 ? 20 : 12));
  }

  private static long editTicks(ByteBuffer list, Timescale media, Timescale movie) {
    boolean version1 = list.getInt() >> 24 == 1;
    long emptyTicks = 0;
    for (int left = list.getInt(); left > 0; left--) {
      long duration = version1 ? list.getLong() : Integer.toUnsignedLong(list.getInt());
      long start = version1 ? list.getLong() : list.getInt();
      list.getInt();
      if (start >= 0) {
        return start - emptyTicks;
      }
      emptyTicks += media.toTicks(movie.toUs(duration));
    }
    return -emptyTicks;
  }

  public static Mp4Track video(
      int id, Timescale timescale, Rendition rendition, CodecConfig config) {
    Size size = rendition.size();
    Ratio pixelAspect = rendition.pixelAspect();
    ByteWriter entry =
        new ByteWriter().zeros(6).u16(1).zeros(16).u16(size.width()).u16(size.height());
    entry.u32(72 << 16).u32(72 << 16).u32(0).u16(1).zeros(32).u16(24).u16(0xffff);
    entry
        .box(config.boxType(), new ByteWriter().put(config.toBytes()))
        .box("pasp", new ByteWriter().u32(pixelAspect.numerator()).u32(pixelAspect.denominator()));
    ByteBuffer shown = geometry(Math.round(size.width() * pixelAspect.value()), size.height());
    long editTicks = rendition.reorderTicks(timescale);
    return new Mp4Track(
        id,
        VIDEO,
        timescale,
        editTicks,
        UNDETERMINED_LANGUAGE,
        box(config.entryType(), entry),
        shown);
  }

  /** A video track with no more than its fragments need. */
  static Mp4Track timing(int id, Timescale timescale, long editTicks) {
    Box noEntry = box("", new ByteWriter());
    return new Mp4Track(
        id, VIDEO, timescale, editTicks, UNDETERMINED_LANGUAGE, noEntry, geometry(0, 0));
  }

  public static Mp4Track aac(int id, AacConfig config) {
    byte[] specific = config.bytes();
    // ISO/IEC 14496-1: an elementary stream's descriptor, around the decoder's, around its own
    // data.
    ByteWriter descriptor =
        new ByteWriter()
            .u32(0)
            .u8(3, 23 + specific.length)
            .u16(id)
            .u8(0, 4, 15 + specific.length, 0x40, 0x15)
            .zeros(11);
    descriptor.u8(5, specific.length).put(specific).u8(6, 1, 2);
    ByteWriter entry =
        new ByteWriter()
            .zeros(6)
            .u16(1)
            .zeros(8)
            .u16(config.channels())
            .u16(16)
            .u32(0)
            .u16(config.sampleRateHz())
            .u16(0)
            .box("esds", descriptor);
    return new Mp4Track(
        id,
        AUDIO,
        new Timescale(config.sampleRateHz()),
        0,
        UNDETERMINED_LANGUAGE,
        box("mp4a", entry),
        geometry(0, 0));
  }

  /** A track of subtitles, timed in milliseconds. */
  public static Mp4Track text(int id, Box sampleEntry) {
    return new Mp4Track(
        id, "text", new Timescale(1000), 0, UNDETERMINED_LANGUAGE, sampleEntry, geometry(0, 0));
  }

  private static Box box(String type, ByteWriter content) {
    return new Box(type, 0, ByteBuffer.wrap(content.toArray()));
  }

  private static ByteBuffer geometry(long width, long height) {
    return ByteBuffer.wrap(identityMatrix().u32(width << 16).u32(height << 16).toArray());
  }

  static ByteWriter identityMatrix() {
    return new ByteWriter().u32(1 << 16).zeros(12).u32(1 << 16).zeros(12).u32(1 << 30);
  }

  public boolean isVideo() {
    return handler.equals(VIDEO);
  }

  /** Whether its matrix neither turns nor flips the picture. */
  public boolean isUpright() {
    return geometry.getInt(0) > 0 && geometry.getInt(4) == 0 && geometry.getInt(16) > 0;
  }

  boolean isEncrypted() {
    return sampleEntry.type().startsWith("enc");
  }

  public Mp4Track withEdit(long otherEditTicks) {
    return new Mp4Track(id, handler, timescale, otherEditTicks, language, sampleEntry, geometry);
  }

  /** The configuration, if this is H.264. */
  public Optional<AvcConfig> avcConfig() {
    if (!sampleEntry.type().startsWith("avc")) {
      return Optional.empty();
    }
    return new Box("", 0, sampleEntry.content().position(VISUAL_ENTRY_BYTES))
        .find("avcC")
        .map(box -> new AvcConfig(box.copy().toArray()));
  }
}
