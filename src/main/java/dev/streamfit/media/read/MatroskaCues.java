package dev.streamfit.media.read;

import dev.streamfit.io.Ebml;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.io.IOUtils;

/**
 * Reads one subtitle track's entries in a Matroska file's index (RFC 9559, 5.1.5). FFmpeg drops
 * their durations, which alone tell that a subtitle from long before still shows.
 */
final class MatroskaCues {
  private static final int SEEK_HEAD = 0x114d9b74;
  private static final int SEEK = 0x4dbb;
  private static final int SEEK_ID = 0x53ab;
  private static final int SEEK_POSITION = 0x53ac;
  private static final int TRACKS = 0x1654ae6b;
  private static final int TRACK_ENTRY = 0xae;
  private static final int TRACK_NUMBER = 0xd7;
  private static final int TRACK_TYPE = 0x83;
  private static final int SUBTITLE_TYPE = 0x11;
  private static final int CUES = 0x1c53bb6b;
  private static final int CUE_POINT = 0xbb;
  private static final int CUE_TIME = 0xb3;
  private static final int CUE_TRACK_POSITIONS = 0xb7;
  private static final int CUE_TRACK = 0xf7;
  private static final int CUE_CLUSTER_POSITION = 0xf1;
  private static final int CUE_DURATION = 0xb2;

  /** An id of four bytes and a size of eight. */
  private static final int MAX_HEADER_BYTES = 12;

  /** Chosen: a film with forty subtitle tracks has an index of about 2 MB. */
  private static final int MAX_ELEMENT_BYTES = 32_000_000;

  private final SeekableByteChannel file;

  /**
   * Where a subtitle is stored.
   *
   * @param durationTicks 0 if it is not stated
   */
  record Entry(long ticks, long durationTicks, long clusterOffset) {}

  private MatroskaCues(SeekableByteChannel file) {
    this.file = file;
  }

  /** In order of time; empty if the index is missing or damaged, or does not list the track. */
  static List<Entry> read(Source source, int trackIndex) {
    try (ReadableByteChannel channel = source.open()) {
      return channel instanceof SeekableByteChannel file
          ? new MatroskaCues(file).entries(trackIndex)
          : List.of();
    } catch (IllegalArgumentException damaged) {
      return List.of();
    } catch (IOException e) {
      throw StreamfitException.reading(source.name(), e);
    }
  }

  private List<Entry> entries(int trackIndex) throws IOException {
    long headerBytes = skipHeader(0, Ebml.HEADER);
    skipHeader(file.position() + headerBytes, Ebml.SEGMENT);
    long segmentOffset = file.position();
    Ebml seekHead = element(segmentOffset, SEEK_HEAD);
    List<Ebml> tracks =
        element(segmentOffset + position(seekHead, TRACKS), TRACKS).children(TRACK_ENTRY);
    if (trackIndex >= tracks.size()
        || tracks.get(trackIndex).child(TRACK_TYPE).asUnsigned() != SUBTITLE_TYPE) {
      return List.of();
    }
    long number = tracks.get(trackIndex).child(TRACK_NUMBER).asUnsigned();
    List<Entry> entries = new ArrayList<>();
    for (Ebml point : element(segmentOffset + position(seekHead, CUES), CUES).children(CUE_POINT)) {
      for (Ebml place : point.children(CUE_TRACK_POSITIONS)) {
        if (place.child(CUE_TRACK).asUnsigned() == number) {
          entries.add(
              new Entry(
                  point.child(CUE_TIME).asUnsigned(),
                  place.find(CUE_DURATION).map(Ebml::asUnsigned).orElse(0L),
                  segmentOffset + place.child(CUE_CLUSTER_POSITION).asUnsigned()));
        }
      }
    }
    entries.sort(Comparator.comparingLong(Entry::ticks));
    return entries;
  }

  private static long position(Ebml seekHead, int id) {
    return seekHead.children(SEEK).stream()
        .filter(seek -> seek.child(SEEK_ID).asUnsigned() == id)
        .map(seek -> seek.child(SEEK_POSITION).asUnsigned())
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("not listed"));
  }

  /** Moves to the content of the element at an offset, and returns its size. */
  private long skipHeader(long offset, int id) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(MAX_HEADER_BYTES);
    if (offset < 0
        || offset >= file.size()
        || IOUtils.read(file.position(offset), header) < MAX_HEADER_BYTES
        || header.flip().getInt() != id) {
      throw new IllegalArgumentException("another element");
    }
    long bytes = Ebml.size(header);
    file.position(offset + header.position());
    return bytes;
  }

  private Ebml element(long offset, int id) throws IOException {
    long bytes = skipHeader(offset, id);
    if (bytes < 0 || bytes > Math.min(MAX_ELEMENT_BYTES, file.size() - file.position())) {
      throw new IllegalArgumentException("too large");
    }
    ByteBuffer content = ByteBuffer.allocate((int) bytes);
    IOUtils.readFully(file, content);
    return Ebml.root(content.array());
  }
}
