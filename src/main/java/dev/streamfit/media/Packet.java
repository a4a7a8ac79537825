package dev.streamfit.media;

import dev.streamfit.picture.Ratio;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;

/** One compressed packet of a source. */
public final class Packet implements AutoCloseable {
  /** The time of a packet that has none. */
  public static final long NO_TIME = Long.MIN_VALUE;

  private final AVPacket packet;
  private final Ratio timeBase;

  public Packet(AVPacket packet, Ratio timeBase) {
    this.packet = packet;
    this.timeBase = timeBase;
  }

  public AVPacket raw() {
    return packet;
  }

  public Ratio timeBase() {
    return timeBase;
  }

  public int trackIndex() {
    return packet.stream_index();
  }

  public int sizeBytes() {
    return packet.size();
  }

  /** When it is presented or, failing that, decoded; {@link #NO_TIME} if neither is known. */
  public long timeUs() {
    long ticks = packet.pts() == avutil.AV_NOPTS_VALUE ? packet.dts() : packet.pts();
    return ticks == avutil.AV_NOPTS_VALUE ? NO_TIME : Ffmpeg.toUs(ticks, timeBase);
  }

  /** When it is decoded or, failing that, presented; {@link #NO_TIME} if neither is known. */
  public long decodeTimeUs() {
    return packet.dts() == avutil.AV_NOPTS_VALUE ? timeUs() : Ffmpeg.toUs(packet.dts(), timeBase);
  }

  public void shift(long byUs) {
    long ticks = Ffmpeg.toTicks(byUs, timeBase);
    packet.pts(packet.pts() == avutil.AV_NOPTS_VALUE ? packet.pts() : packet.pts() + ticks);
    packet.dts(packet.dts() == avutil.AV_NOPTS_VALUE ? packet.dts() : packet.dts() + ticks);
  }

  public long durationUs() {
    return Ffmpeg.toUs(packet.duration(), timeBase);
  }

  public boolean isKey() {
    return (packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0;
  }

  /** Whether an edit list hides it. */
  public boolean isPreRoll() {
    return (packet.flags() & avcodec.AV_PKT_FLAG_DISCARD) != 0;
  }

  public boolean hasPresentationTime() {
    return packet.pts() != avutil.AV_NOPTS_VALUE;
  }

  /**
   * The codec's set-up data from this packet on, where an MP4 changes its sample entry; otherwise
   * empty.
   */
  public byte[] newExtradata() {
    AVPacketSideData side =
        packet.side_data_elems() == 0
            ? null
            : avcodec.av_packet_side_data_get(
                packet.side_data(), packet.side_data_elems(), avcodec.AV_PKT_DATA_NEW_EXTRADATA);
    if (side == null || side.isNull()) {
      return new byte[0];
    }
    byte[] bytes = new byte[(int) side.size()];
    side.data().get(bytes);
    return bytes;
  }

  public void setNewExtradata(byte[] bytes) {
    avcodec
        .av_packet_new_side_data(packet, avcodec.AV_PKT_DATA_NEW_EXTRADATA, bytes.length)
        .put(bytes);
  }

  @Override
  public void close() {
    avcodec.av_packet_free(packet);
  }
}
