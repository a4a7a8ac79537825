package dev.streamfit.media.read;

import dev.streamfit.media.DamageLog;
import dev.streamfit.media.Packet;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;

/** Detects missing packets from the container, since a decoder often conceals them silently. */
final class PacketLossDetector {
  /** Chosen: a wider gap between Matroska packets is more than the container's own headers. */
  private static final int MAX_STRUCTURE_BYTES = 512;

  private static final long MIN_LOSS_US = 100_000;

  /** Joined segments also break MPEG-TS's continuity counter, but a key frame follows at once. */
  private static final int MAX_FRAMES_TO_KEY_FRAME = 2;

  private final AVFormatContext format;
  private final boolean matroska;
  private final DamageLog damage;
  private long readToByte = -1;
  private long readToUs = Packet.NO_TIME;
  private long suspectUs = Packet.NO_TIME;
  private int framesSinceSuspect;
  private boolean lastPacketCorrupt;

  PacketLossDetector(AVFormatContext format, DamageLog damage) {
    this.format = format;
    this.damage = damage;
    matroska = format.iformat().name().getString().startsWith("matroska");
  }

  void onPacket(Packet packet, boolean video) {
    AVPacket raw = packet.raw();
    // After damage, FFmpeg's Matroska reader silently resumes at the next cluster.
    if (matroska
        && readToByte >= 0
        && raw.pos() > readToByte + MAX_STRUCTURE_BYTES
        && packet.timeUs() > readToUs + MIN_LOSS_US) {
      recordLossHere();
    }
    lastPacketCorrupt = (raw.flags() & avcodec.AV_PKT_FLAG_CORRUPT) != 0;
    if (video) {
      onVideoPacket(packet);
    }
    readToByte = raw.pos() < 0 ? -1 : raw.pos() + raw.size();
    if (packet.timeUs() != Packet.NO_TIME) {
      readToUs = Math.max(readToUs, packet.timeUs() + packet.durationUs());
    }
  }

  private void onVideoPacket(Packet frame) {
    if (frame.isKey()) {
      suspectUs = Packet.NO_TIME;
    } else if (suspectUs != Packet.NO_TIME && ++framesSinceSuspect == MAX_FRAMES_TO_KEY_FRAME) {
      damage.record(suspectUs);
      suspectUs = Packet.NO_TIME;
    }
    if (lastPacketCorrupt && suspectUs == Packet.NO_TIME) {
      suspectUs = frame.timeUs();
      framesSinceSuspect = 0;
    }
  }

  void recordLossHere() {
    damage.record(readToUs);
  }

  /** Whether the source, once read to its end, appears to be truncated. */
  boolean endedEarly(long sizeBytes) {
    boolean broadcast = (format.iformat().flags() & avformat.AVFMT_TS_DISCONT) != 0;
    return (lastPacketCorrupt && !broadcast) || Truncation.isLikely(format, sizeBytes, readToUs);
  }
}
