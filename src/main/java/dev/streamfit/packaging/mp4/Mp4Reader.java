package dev.streamfit.packaging.mp4;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Reads the fragments that belong to one init segment (ISO/IEC 14496-12, 8.8). */
public final class Mp4Reader {
  // The flags of tfhd, then those of trun. Each says that a field is present.
  private static final int BASE_DATA_OFFSET = 0x1;
  private static final int SAMPLE_DESCRIPTION_INDEX = 0x2;
  static final int DEFAULT_DURATION = 0x8;
  private static final int DEFAULT_SIZE = 0x10;
  private static final int DEFAULT_FLAGS = 0x20;
  static final int BASE_IS_MOOF = 0x20000;
  static final int DATA_OFFSET = 0x1;
  private static final int FIRST_SAMPLE_FLAGS = 0x4;
  static final int DURATION = 0x100;
  static final int SIZE = 0x200;
  static final int FLAGS = 0x400;
  static final int COMPOSITION_OFFSET = 0x800;

  private static final int NOT_SYNC = 0x10000;

  /** Far more than a segment has. It bounds the memory that a forged count can take. */
  private static final int MAX_SAMPLES = 200_000;

  private final String name;
  private final List<Mp4Track> tracks;
  private final Map<Integer, Defaults> defaults = new HashMap<>();

  private record Defaults(int durationTicks, int sizeBytes, int flags) {}

  /** A segment's samples by track, and the boxes that carry its timed events. */
  public record Contents(
      Map<Integer, List<CodedFrame>> samples, List<Box> events, int sequenceNumber) {
    public List<CodedFrame> of(Mp4Track track) {
      return samples.getOrDefault(track.id(), List.of());
    }

    /** The same, with other samples in one track. */
    public Contents with(Mp4Track track, List<CodedFrame> frames) {
      Map<Integer, List<CodedFrame>> changed = new HashMap<>(samples);
      changed.put(track.id(), frames);
      return new Contents(changed, events, sequenceNumber);
    }
  }

  public Mp4Reader(String name, byte[] init) {
    this.name = name;
    tracks = Box.parsing(name, () -> readMovie(new Box("moov", 0, Box.root(init).read("moov"))));
    if (tracks.stream().anyMatch(Mp4Track::isEncrypted)) {
      throw Failures.unsupported(name, "is encrypted (DRM)");
    }
  }

  private List<Mp4Track> readMovie(Box movie) {
    for (Box extension : new Box("mvex", 0, movie.read("mvex")).children("trex")) {
      ByteBuffer fields = extension.content();
      defaults.put(
          fields.getInt(4), new Defaults(fields.getInt(12), fields.getInt(16), fields.getInt(20)));
    }
    long ticksPerSecond = Mp4Track.fieldAfterDates(movie.read("mvhd"));
    return movie.children("trak").stream()
        .map(track -> Mp4Track.read(track, ticksPerSecond))
        .toList();
  }

  public List<Mp4Track> tracks() {
    return tracks;
  }

  /** The tracks, with some in place of those that have their ids. Any further video is left out. */
  public List<Mp4Track> tracksWith(List<Mp4Track> replacements) {
    return tracks.stream()
        .flatMap(
            track ->
                replacements.stream()
                    .filter(each -> each.id() == track.id())
                    .findFirst()
                    .or(() -> Optional.of(track).filter(kept -> !kept.isVideo()))
                    .stream())
        .toList();
  }

  public Mp4Track video() {
    return tracks.stream()
        .filter(Mp4Track::isVideo)
        .findFirst()
        .orElseThrow(() -> Failures.unsupported(name, "has no video"));
  }

  /** Reads a segment whose bytes start at {@code fileOffset} in their file. */
  public Contents read(byte[] segment, long fileOffset) {
    return Box.parsing(
        name,
        () -> {
          Box root = Box.root(segment);
          Map<Integer, List<CodedFrame>> samples = new HashMap<>();
          Cursor cursor = new Cursor(segment, fileOffset);
          for (Box fragment : root.children("moof")) {
            cursor.offset = fragment.offset();
            fragment
                .children("traf")
                .forEach(track -> cursor.readTrack(track, fragment.offset(), samples));
          }
          return new Contents(samples, root.children("emsg"), root.read("moof", "mfhd").getInt(4));
        });
  }

  /** A track's samples in the segments before the one at {@code fileOffset}, earliest first. */
  public List<CodedFrame> readBefore(List<byte[]> segments, long fileOffset, Mp4Track track) {
    List<CodedFrame> frames = new ArrayList<>();
    // Byte ranges of one file follow each other.
    long offset = fileOffset - segments.stream().mapToLong(bytes -> bytes.length).sum();
    for (byte[] bytes : segments) {
      frames.addAll(read(bytes, fileOffset == 0 ? 0 : offset).of(track));
      offset += bytes.length;
    }
    return frames;
  }

  /** The same for audio, which needs them only for a clean join. A damaged segment gives none. */
  public List<CodedFrame> readLeadIn(List<byte[]> segments, long fileOffset, Mp4Track track) {
    try {
      return readBefore(segments, fileOffset, track);
    } catch (StreamfitException damaged) {
      return List.of();
    }
  }

  /** Where the next sample lies, and when it is decoded. */
  private final class Cursor {
    private final byte[] segment;
    private final long fileOffset;
    private long offset;
    private long decodeTicks;
    private long copiedBytes;

    Cursor(byte[] segment, long fileOffset) {
      this.segment = segment;
      this.fileOffset = fileOffset;
    }

    void readTrack(Box fragment, int moofOffset, Map<Integer, List<CodedFrame>> samples) {
      ByteBuffer header = fragment.read("tfhd");
      int flags = header.getInt();
      int id = header.getInt();
      Mp4Track track =
          tracks.stream()
              .filter(each -> each.id() == id)
              .findFirst()
              .orElseThrow(() -> new IllegalArgumentException("no such track"));
      if ((flags & BASE_DATA_OFFSET) != 0) {
        offset = header.getLong() - fileOffset;
      } else if ((flags & BASE_IS_MOOF) != 0) {
        offset = moofOffset;
      }
      long base = offset;
      field(header, flags, SAMPLE_DESCRIPTION_INDEX, 0);
      Defaults movie = defaults.getOrDefault(id, new Defaults(0, 0, 0));
      Defaults own =
          new Defaults(
              field(header, flags, DEFAULT_DURATION, movie.durationTicks()),
              field(header, flags, DEFAULT_SIZE, movie.sizeBytes()),
              field(header, flags, DEFAULT_FLAGS, movie.flags()));
      ByteBuffer time = fragment.read("tfdt");
      decodeTicks =
          (time.get(0) == 1 ? time.getLong(4) : Integer.toUnsignedLong(time.getInt(4)))
              - track.editTicks();
      for (Box run : fragment.children("trun")) {
        readRun(
            run.content(),
            base,
            own,
            track.timescale(),
            samples.computeIfAbsent(id, unused -> new ArrayList<>()));
      }
    }

    private void readRun(
        ByteBuffer run,
        long base,
        Defaults trackDefaults,
        Timescale timescale,
        List<CodedFrame> into) {
      int flags = run.getInt();
      int count = run.getInt();
      offset = (flags & DATA_OFFSET) != 0 ? base + run.getInt() : offset;
      int firstFlags = field(run, flags, FIRST_SAMPLE_FLAGS, trackDefaults.flags());
      for (int index = 0; index < count; index++) {
        long duration =
            Integer.toUnsignedLong(field(run, flags, DURATION, trackDefaults.durationTicks()));
        int size = field(run, flags, SIZE, trackDefaults.sizeBytes());
        int sampleFlags = field(run, flags, FLAGS, index == 0 ? firstFlags : trackDefaults.flags());
        int compositionTicks = field(run, flags, COMPOSITION_OFFSET, 0);
        copiedBytes += size;
        if (into.size() >= MAX_SAMPLES || copiedBytes > segment.length) {
          throw new IllegalArgumentException("more samples than bytes");
        }
        int start = (int) Objects.checkFromIndexSize(offset, size, segment.length);
        byte[] data = Arrays.copyOfRange(segment, start, start + size);
        into.add(
            new CodedFrame(
                timescale.toUs(decodeTicks + compositionTicks),
                timescale.toUs(decodeTicks),
                timescale.toUs(duration),
                (sampleFlags & NOT_SYNC) == 0,
                data));
        offset += size;
        decodeTicks += duration;
      }
    }
  }

  /** Reads a field that is there only if its flag is set. */
  private static int field(ByteBuffer from, int flags, int flag, int otherwise) {
    return (flags & flag) != 0 ? from.getInt() : otherwise;
  }
}
