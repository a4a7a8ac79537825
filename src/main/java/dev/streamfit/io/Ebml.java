package dev.streamfit.io;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * An element of EBML, the syntax of WebM (RFC 8794). Whatever is malformed raises {@link
 * IllegalArgumentException}.
 *
 * @param contentOffset where its content starts in its parent
 * @param declaredBytes its declared size, or −1 if that is unknown
 * @param view as much of its content as there is
 */
public record Ebml(int id, int contentOffset, long declaredBytes, ByteBuffer view) {
  public static final int HEADER = 0x1a45dfa3;
  public static final int SEGMENT = 0x18538067;
  public static final int INFO = 0x1549a966;
  public static final int TIMESTAMP_SCALE = 0x2ad7b1;

  private static final long DEFAULT_TICK_NANOS = 1_000_000;
  private static final int MAX_CHILDREN = 1_000_000;

  /** A virtual parent of the top-level elements in some bytes. */
  public static Ebml root(byte[] bytes) {
    return new Ebml(0, 0, bytes.length, ByteBuffer.wrap(bytes));
  }

  public static boolean startsWith(byte[] bytes, int id) {
    return bytes.length >= Integer.BYTES && ByteBuffer.wrap(bytes).getInt() == id;
  }

  /** A child of unknown size extends to the end, so its later siblings become its children. */
  public List<Ebml> children() {
    List<Ebml> children = new ArrayList<>();
    ByteBuffer in = view.duplicate();
    while (in.hasRemaining()) {
      int idStart = in.position();
      long idValue = varint(in);
      int childId = (int) (idValue | (1L << (7 * (in.position() - idStart))));
      long size = size(in);
      boolean open = size < 0;
      int length = (int) (open ? in.remaining() : Math.min(size, in.remaining()));
      children.add(new Ebml(childId, in.position(), size, in.slice(in.position(), length)));
      in.position(in.position() + length);
      if (children.size() > MAX_CHILDREN) {
        throw new IllegalArgumentException("too many elements");
      }
    }
    return children;
  }

  public List<Ebml> children(int wanted) {
    return children().stream().filter(child -> child.id == wanted).toList();
  }

  public Optional<Ebml> find(int wanted) {
    return children(wanted).stream().findFirst();
  }

  /** A child that must be there. */
  public Ebml child(int wanted) {
    return find(wanted)
        .orElseThrow(
            () -> new IllegalArgumentException("no element " + Integer.toHexString(wanted)));
  }

  /** Reads an element's size; −1 if it is unknown, which is written as all ones. */
  public static long size(ByteBuffer in) {
    int start = in.position();
    long size = varint(in);
    return size == (1L << (7 * (in.position() - start))) - 1 ? -1 : size;
  }

  /** Reads a number whose first byte tells its length. */
  public static long varint(ByteBuffer in) {
    int first = in.hasRemaining() ? in.get() & 0xff : 0;
    int more = Integer.numberOfLeadingZeros(first) - (Integer.SIZE - Byte.SIZE);
    if (first == 0 || more > in.remaining()) {
      throw new IllegalArgumentException("a number is cut short");
    }
    long value = first & (0x7f >> more);
    for (; more > 0; more--) {
      value = (value << Byte.SIZE) | (in.get() & 0xff);
    }
    return value;
  }

  public boolean isTruncated() {
    return declaredBytes > view.remaining();
  }

  public long asUnsigned() {
    return new BigInteger(1, asBytes()).longValue();
  }

  public double asFloat() {
    return view.remaining() == Float.BYTES
        ? Float.intBitsToFloat((int) asUnsigned())
        : Double.longBitsToDouble(asUnsigned());
  }

  public byte[] asBytes() {
    byte[] bytes = new byte[view.remaining()];
    view.duplicate().get(bytes);
    return bytes;
  }

  /** The duration of one timestamp tick, for an element that is a WebM segment. */
  public long tickNanos() {
    long nanos = child(INFO).find(TIMESTAMP_SCALE).map(Ebml::asUnsigned).orElse(DEFAULT_TICK_NANOS);
    if (nanos < 1 || nanos > TimeUnit.SECONDS.toNanos(1)) {
      throw new IllegalArgumentException("no such timestamp scale");
    }
    return nanos;
  }
}
