package dev.streamfit.packaging.mp4;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.picture.Timescale;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes an init segment and its fragments (ISO/IEC 14496-12). */
public record Mp4Writer(List<Mp4Track> tracks) {
  /** A video sample's duration, size, flags and composition offset. */
  public static final int BYTES_PER_FRAME = 16;

  private static final int OTHER_FIELDS = Mp4Reader.DATA_OFFSET | Mp4Reader.SIZE;
  private static final int VIDEO_FIELDS =
      OTHER_FIELDS | Mp4Reader.FLAGS | Mp4Reader.COMPOSITION_OFFSET;

  private static final int SYNC = 0x02000000;
  private static final int DEPENDENT = 0x01010000;

  public byte[] init() {
    ByteWriter header =
        new ByteWriter()
            .zeros(12)
            .u32(1000)
            .u32(0)
            .u32(1 << 16)
            .u16(1 << 8)
            .zeros(10)
            .put(Mp4Track.identityMatrix().toArray())
            .zeros(24)
            .u32(-1);
    ByteWriter movie = new ByteWriter().box("mvhd", header);
    ByteWriter extensions = new ByteWriter();
    for (Mp4Track track : tracks) {
      movie.box("trak", describe(track));
      extensions.box("trex", new ByteWriter().u32(0).u32(track.id()).u32(1).zeros(12));
    }
    return new ByteWriter()
        .box("ftyp", new ByteWriter().text("iso6").u32(0).text("iso6mp41dash"))
        .box("moov", movie.box("mvex", extensions))
        .toArray();
  }

  private static ByteWriter describe(Mp4Track track) {
    boolean audio = track.handler().equals(Mp4Track.AUDIO);
    ByteWriter header =
        new ByteWriter().u32(3).zeros(8).u32(track.id()).zeros(20).u16(audio ? 1 << 8 : 0).u16(0);
    ByteWriter all =
        new ByteWriter().box("tkhd", header.put(new Box("", 0, track.geometry()).copy().toArray()));
    if (track.editTicks() > 0) {
      all.box(
          "edts",
          new ByteWriter()
              .box(
                  "elst",
                  new ByteWriter().u32(1 << 24).u32(1).u64(0).u64(track.editTicks()).u32(1 << 16)));
    }
    ByteWriter table =
        new ByteWriter()
            .box(
                "stsd",
                new ByteWriter()
                    .u32(0)
                    .u32(1)
                    .box(track.sampleEntry().type(), track.sampleEntry().copy()));
    table
        .box("stts", new ByteWriter().zeros(8))
        .box("stsc", new ByteWriter().zeros(8))
        .box("stsz", new ByteWriter().zeros(12))
        .box("stco", new ByteWriter().zeros(8));
    ByteWriter information =
        switch (track.handler()) {
          case Mp4Track.VIDEO -> new ByteWriter().box("vmhd", new ByteWriter().u32(1).zeros(8));
          case Mp4Track.AUDIO -> new ByteWriter().box("smhd", new ByteWriter().zeros(8));
          default -> new ByteWriter().box("nmhd", new ByteWriter().zeros(4));
        };
    information
        .box(
            "dinf",
            new ByteWriter()
                .box("dref", new ByteWriter().u32(0).u32(1).box("url ", new ByteWriter().u32(1))))
        .box("stbl", table);
    ByteWriter media =
        new ByteWriter()
            .box(
                "mdhd",
                new ByteWriter()
                    .zeros(12)
                    .u32(track.timescale().ticksPerSecond())
                    .u32(0)
                    .u16(track.language())
                    .u16(0));
    return all.box(
        "mdia",
        media
            .box("hdlr", new ByteWriter().zeros(8).text(track.handler()).zeros(13))
            .box("minf", information));
  }

  /** One fragment with each track's samples, by the track's id, after the event boxes. */
  public byte[] fragment(
      int sequenceNumber, Map<Integer, List<CodedFrame>> samples, List<Box> events) {
    ByteWriter out = new ByteWriter();
    events.forEach(event -> out.box(event.type(), event.copy()));
    // The samples' offsets count from the start of the box that states them, so it is sized first.
    int dataOffset = header(sequenceNumber, samples, 0).size() + 16;
    ByteWriter data = new ByteWriter();
    tracks.forEach(
        track ->
            samples.getOrDefault(track.id(), List.of()).forEach(sample -> data.put(sample.data())));
    return out.box("moof", header(sequenceNumber, samples, dataOffset)).box("mdat", data).toArray();
  }

  private ByteWriter header(
      int sequenceNumber, Map<Integer, List<CodedFrame>> samples, long dataOffset) {
    ByteWriter header = new ByteWriter().box("mfhd", new ByteWriter().u32(0).u32(sequenceNumber));
    long offset = dataOffset;
    for (Mp4Track track : tracks) {
      List<CodedFrame> frames = samples.getOrDefault(track.id(), List.of());
      if (!frames.isEmpty()) {
        long startTicks =
            track.timescale().toTicks(frames.get(0).decodeUs()) + Math.max(0, track.editTicks());
        long[] durations = durationsTicks(track.timescale(), frames);
        // Audio's frames all last as long, and saying so once saves 1.5 kbit/s.
        boolean steady =
            !track.isVideo() && Arrays.stream(durations).allMatch(ticks -> ticks == durations[0]);
        ByteWriter defaults =
            new ByteWriter()
                .u32(Mp4Reader.BASE_IS_MOOF | (steady ? Mp4Reader.DEFAULT_DURATION : 0))
                .u32(track.id());
        ByteWriter fragment =
            new ByteWriter().box("tfhd", steady ? defaults.u32(durations[0]) : defaults);
        fragment.box("tfdt", new ByteWriter().u32(1 << 24).u64(Math.max(0, startTicks)));
        header.box(
            "traf", fragment.box("trun", run(track, frames, steady ? null : durations, offset)));
        offset += CodedFrame.totalBytes(frames);
      }
    }
    return header;
  }

  private static long[] durationsTicks(Timescale timescale, List<CodedFrame> frames) {
    long[] durations = new long[frames.size()];
    for (int index = 0; index < durations.length; index++) {
      CodedFrame frame = frames.get(index);
      durations[index] =
          Math.max(
              0,
              index + 1 < durations.length
                  ? timescale.toTicks(frames.get(index + 1).decodeUs())
                      - timescale.toTicks(frame.decodeUs())
                  : timescale.toTicks(frame.durationUs()));
    }
    return durations;
  }

  /** The durations are null if the fragment's header states one for all. */
  private static ByteWriter run(
      Mp4Track track, List<CodedFrame> frames, long @Nullable [] durationsTicks, long dataOffset) {
    Timescale timescale = track.timescale();
    int fields =
        (track.isVideo() ? VIDEO_FIELDS : OTHER_FIELDS)
            | (durationsTicks == null ? 0 : Mp4Reader.DURATION);
    ByteWriter run = new ByteWriter().u32(fields).u32(frames.size()).u32(dataOffset);
    for (int index = 0; index < frames.size(); index++) {
      CodedFrame frame = frames.get(index);
      long decodeTicks = timescale.toTicks(frame.decodeUs());
      if (durationsTicks != null) {
        run.u32(durationsTicks[index]);
      }
      run.u32(frame.data().length);
      if (track.isVideo()) {
        run.u32(frame.key() ? SYNC : DEPENDENT)
            .u32(timescale.toTicks(frame.timeUs()) - decodeTicks);
      }
    }
    return run;
  }
}
