package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Ebml;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Mp4Packer;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An origin's WebM segment with video alone, as DASH has it. What is made from it is MP4. */
public final class WebmSegment extends OriginSegment {
  private static final int TRACKS = 0x1654ae6b;
  private static final int TRACK_ENTRY = 0xae;
  private static final int TRACK_TYPE = 0x83;
  private static final int CONTENT_ENCODINGS = 0x6d80;
  private static final int CLUSTER = 0x1f43b675;
  private static final int TIMESTAMP = 0xe7;
  private static final int SIMPLE_BLOCK = 0xa3;
  private static final int BLOCK_GROUP = 0xa0;
  private static final int BLOCK = 0xa1;
  private static final int REFERENCE_BLOCK = 0xfb;
  private static final int TRACK_NUMBER = 0xd7;

  private static final int VIDEO_TYPE = 1;
  private static final int KEY_FLAG = 0x80;
  private static final int LACING_FLAGS = 0x06;
  private static final long EIGHT_BYTE_MARK = 1L << 56;
  private static final long NANOS_PER_US = 1000;

  private final Ebml header;
  private final Ebml track;
  private final long trackNumber;
  private final List<CodedFrame> stored;

  public WebmSegment(String name, byte[] init, byte[] segment, PlaylistPosition position) {
    super(name, segment.length, position);
    try {
      header = Ebml.root(init).child(Ebml.HEADER);
      Ebml movie = Ebml.root(init).child(Ebml.SEGMENT);
      track = videoTrack(name, movie);
      trackNumber = track.child(TRACK_NUMBER).asUnsigned();
      stored = lasting(read(segment, movie.tickNanos()));
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      throw Failures.badInput(name, "is not WebM, or is cut short", e);
    }
    if (stored.isEmpty()) {
      throw Failures.badInput(name, "has no pictures");
    }
  }

  /** Whether an init segment is WebM's. */
  public static boolean recognises(byte[] init) {
    return Ebml.startsWith(init, Ebml.HEADER);
  }

  private static Ebml videoTrack(String name, Ebml movie) {
    List<Ebml> tracks = movie.child(TRACKS).children(TRACK_ENTRY);
    if (tracks.size() != 1 || tracks.get(0).child(TRACK_TYPE).asUnsigned() != VIDEO_TYPE) {
      throw Failures.unsupported(name, "is WebM with other tracks than one video");
    }
    if (tracks.get(0).find(CONTENT_ENCODINGS).isPresent()) {
      throw Failures.unsupported(name, "is encrypted (DRM)");
    }
    return tracks.get(0);
  }

  private static List<CodedFrame> read(byte[] segment, long tickNanos) {
    List<CodedFrame> frames = new ArrayList<>();
    Deque<Ebml> unread = new ArrayDeque<>(Ebml.root(segment).children());
    long clusterTicks = 0;
    while (!unread.isEmpty()) {
      Ebml element = unread.removeFirst();
      if (element.isTruncated()) {
        throw new IllegalArgumentException("an element is cut short");
      }
      switch (element.id()) {
        case CLUSTER ->
            new ArrayDeque<>(element.children())
                .descendingIterator()
                .forEachRemaining(unread::addFirst);
        case TIMESTAMP -> clusterTicks = element.asUnsigned();
        case SIMPLE_BLOCK -> frames.add(frame(element, clusterTicks, tickNanos, false));
        case BLOCK_GROUP ->
            frames.add(
                frame(
                    element.child(BLOCK),
                    clusterTicks,
                    tickNanos,
                    element.find(REFERENCE_BLOCK).isEmpty()));
        default -> {}
      }
    }
    return frames;
  }

  private static CodedFrame frame(
      Ebml block, long clusterTicks, long tickNanos, boolean refersToNone) {
    ByteBuffer in = block.view().duplicate();
    Ebml.varint(in);
    long ticks = clusterTicks + in.getShort();
    int flags = in.get();
    if ((flags & LACING_FLAGS) != 0) {
      throw new IllegalArgumentException("laced video");
    }
    byte[] data = new byte[in.remaining()];
    in.get(data);
    long timeUs = ticks * tickNanos / NANOS_PER_US;
    return new CodedFrame(timeUs, timeUs, 0, refersToNone || (flags & KEY_FLAG) != 0, data);
  }

  /**
   * Blocks state no duration, so each frame gets the mean, which rounding to ticks disturbs least.
   */
  private static List<CodedFrame> lasting(List<CodedFrame> frames) {
    if (frames.size() < 2) {
      return frames;
    }
    long meanUs =
        (frames.get(frames.size() - 1).timeUs() - frames.get(0).timeUs()) / (frames.size() - 1);
    return frames.stream().map(frame -> frame.withDuration(meanUs)).toList();
  }

  @Override
  List<CodedFrame> stored() {
    return stored;
  }

  /** DASH segments start with key frames, and so need none. */
  @Override
  List<CodedFrame> storedBefore() {
    return List.of();
  }

  /** A header whose ticks are microseconds, and whose length is open. */
  @Override
  public byte[] videoInit() {
    ByteWriter out = element(new ByteWriter(), Ebml.HEADER, new ByteWriter().put(header.asBytes()));
    out.u32(Ebml.SEGMENT).u8(0xff);
    element(
        out,
        Ebml.INFO,
        element(new ByteWriter(), Ebml.TIMESTAMP_SCALE, new ByteWriter().u32(NANOS_PER_US)));
    return element(
            out,
            TRACKS,
            element(new ByteWriter(), TRACK_ENTRY, new ByteWriter().put(track.asBytes())))
        .toArray();
  }

  @Override
  byte[] videoAlone(List<CodedFrame> frames, long byUs) {
    ByteWriter out = new ByteWriter();
    for (CodedFrame frame : frames) {
      ByteWriter cluster =
          element(new ByteWriter(), TIMESTAMP, new ByteWriter().u64(frame.timeUs() + byUs));
      ByteWriter block =
          new ByteWriter()
              .u64(EIGHT_BYTE_MARK | trackNumber)
              .u16(0)
              .u8(frame.key() ? KEY_FLAG : 0)
              .put(frame.data());
      element(out, CLUSTER, element(cluster, SIMPLE_BLOCK, block));
    }
    return out.toArray();
  }

  private static ByteWriter element(ByteWriter out, int id, ByteWriter content) {
    for (int shift = 24 - Integer.numberOfLeadingZeros(id) / 8 * 8; shift >= 0; shift -= 8) {
      out.u8(id >> shift);
    }
    return out.u64(EIGHT_BYTE_MARK | content.size()).put(content.toArray());
  }

  @Override
  public Packer packer(@Nullable Rendition rendition, int audioKbps) {
    return Mp4Packer.ofVideoAlone(
        Objects.requireNonNull(rendition), (int) Math.max(1, position().number()));
  }
}
