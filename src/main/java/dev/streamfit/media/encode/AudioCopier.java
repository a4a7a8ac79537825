package dev.streamfit.media.encode;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;

/** Copies an audio track, leaving out the packets that cannot be decoded. */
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
    Ffmpeg.copyFormat(sourceStream, stream);
  }

  @Override
  public void convert(Packet packet, Consumer<Packet> sink) {
    decoder.decodeAudio(packet, audio -> {});
    boolean damaged = decoder.takeDamage();
    damagedPackets += damaged ? 1 : 0;
    intactPackets += damaged ? 0 : 1;
    // If most packets fail, the fault may be this decoder's, so they are kept.
    if (damaged && damagedPackets < intactPackets) {
      damage().record(packet.timeUs());
    } else {
      sink.accept(packet);
    }
  }
}
