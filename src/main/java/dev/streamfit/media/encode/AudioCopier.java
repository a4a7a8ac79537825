package dev.streamfit.media.encode;

import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.write.Muxer;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/** Passes a sound track on as it is, but for the packets that no player could decode. */
public final class AudioCopier extends TrackConverter {
  private final AVStream sourceStream;
  private long intactPackets;
  private long damagedPackets;

  public AudioCopier(Demuxer demuxer, Track track) {
    super(demuxer, track);
    sourceStream = demuxer.stream(track.index());
  }

  @Override
  public void describe(AVStream stream) {
    Muxer.copyFormat(sourceStream, stream);
  }

  @Override
  public void convert(Packet packet, Consumer<Packet> sink) {
    decoder.send(packet);
    for (AVFrame sound = decoder.receive(); sound != null; sound = decoder.receive()) {
      avutil.av_frame_free(sound);
    }
    boolean damaged = decoder.takeDamage();
    damagedPackets += damaged ? 1 : 0;
    intactPackets += damaged ? 0 : 1;
    // A track that fails more often than not is beyond this decoder, and maybe not beyond a player.
    if (damaged && damagedPackets < intactPackets) {
      damage().record(packet.timeUs());
    } else {
      sink.accept(packet);
    }
  }

  @Override
  public void close() {
    decoder.close();
  }
}
