package dev.streamfit.media.read;

import dev.streamfit.io.Ebml;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.picture.Times;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;

/** Detects truncated sources. */
final class Truncation {

  private static final int RIFF = 0x52494646;

  /** Some cameras miscount an AVI's headers. */
  private static final int RIFF_SLACK_BYTES = 1024;

  /** What FFmpeg and others state while they stream an AVI, whose size they cannot know. */
  private static final long RIFF_UNKNOWN_BYTES = 0x7fff0000L;

  private static final List<Integer> TS_PACKET_BYTES = List.of(188, 192, 204);

  private Truncation() {}

  /** The smallest size that the header and index imply; 0 if they imply none. */
  static long declaredBytes(AVFormatContext format, ByteBuffer head) {
    long bytes = headerDeclaredBytes(head);
    for (int index = 0; index < format.nb_streams(); index++) {
      AVStream stream = format.streams(index);
      AVIndexEntry last =
          avformat.avformat_index_get_entry(
              stream, avformat.avformat_index_get_entries_count(stream) - 1);
      bytes = Ffmpeg.isNull(last) ? bytes : Math.max(bytes, last.pos() + last.size());
    }
    return bytes;
  }

  private static long headerDeclaredBytes(ByteBuffer head) {
    try {
      int magic = head.getInt();
      if (magic == RIFF) {
        long bytes = Integer.toUnsignedLong(Integer.reverseBytes(head.getInt()));
        return bytes >= RIFF_UNKNOWN_BYTES ? 0 : bytes - RIFF_SLACK_BYTES;
      }
      if (magic != Ebml.HEADER) {
        return 0;
      }
      long headerBytes = Math.max(0, Ebml.size(head));
      head.position((int) Math.min(head.limit(), head.position() + headerBytes));
      return head.getInt() == Ebml.SEGMENT ? Math.max(0, Ebml.size(head)) + head.position() : 0;
    } catch (BufferUnderflowException | IllegalArgumentException longerThanTheHead) {
      return 0;
    }
  }

  /** Whether a source whose last packet ends at {@code endUs} appears to be truncated. */
  static boolean isLikely(AVFormatContext format, long sizeBytes, long endUs) {
    if (format.iformat().name().getString().equals("mpegts")) {
      return TS_PACKET_BYTES.stream().noneMatch(bytes -> sizeBytes % bytes == 0);
    }
    boolean stated =
        format.duration() > 0
            && format.duration_estimation_method() != avformat.AVFMT_DURATION_FROM_BITRATE
            && (format.iformat().flags() & avformat.AVFMT_TS_DISCONT) == 0;
    // Some containers state the length, and others the time of the end.
    long startUs =
        format.start_time() == avutil.AV_NOPTS_VALUE ? 0 : Math.min(0, format.start_time());
    return stated
        && endUs != Packet.NO_TIME
        && endUs < startUs + format.duration() - Times.US_PER_SECOND;
  }
}
