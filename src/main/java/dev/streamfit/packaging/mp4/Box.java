package dev.streamfit.packaging.mp4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Failures;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** An MP4 box: its type, where it starts in its parent, and its content. */
public record Box(String type, int offset, ByteBuffer view) {
  /**
   * The boxes that fill some bytes. One that overruns them raises {@link
   * IndexOutOfBoundsException}.
   */
  static List<Box> all(ByteBuffer bytes) {
    List<Box> boxes = new ArrayList<>();
    for (int at = bytes.position(); at + 8 <= bytes.limit(); ) {
      int declared = bytes.getInt(at);
      int header = declared == 1 ? 16 : 8;
      long size = declared == 1 ? bytes.getLong(at + 8) : declared;
      int length =
          declared == 0 ? bytes.limit() - at : (int) Math.max(0, Math.min(size, Integer.MAX_VALUE));
      boxes.add(
          new Box(
              ISO_8859_1.decode(bytes.slice(at + 4, 4)).toString(),
              at,
              bytes.slice(at + header, length - header)));
      at += length;
    }
    return boxes;
  }

  static Box root(byte[] file) {
    return new Box("", 0, ByteBuffer.wrap(file));
  }

  /** The content, to be read from its start. */
  ByteBuffer content() {
    return view.duplicate();
  }

  ByteWriter copy() {
    byte[] bytes = new byte[view.remaining()];
    content().get(bytes);
    return new ByteWriter().put(bytes);
  }

  List<Box> children(String wanted) {
    return all(content()).stream().filter(child -> child.type.equals(wanted)).toList();
  }

  Optional<Box> find(String... path) {
    Optional<Box> found = Optional.of(this);
    for (String step : path) {
      found = found.flatMap(box -> box.children(step).stream().findFirst());
    }
    return found;
  }

  /** The content of a descendant that must be there. */
  ByteBuffer read(String... path) {
    return find(path)
        .orElseThrow(() -> new IllegalArgumentException("no " + path[path.length - 1] + " box"))
        .content();
  }

  /** Runs a parser, and turns whatever malformed boxes make it throw into one line. */
  public static <T> T parsing(String name, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | BufferUnderflowException e) {
      throw Failures.badInput(name, "is not fragmented MP4, or is cut short", e);
    }
  }
}
