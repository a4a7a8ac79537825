package dev.streamfit.media.encode;

import dev.streamfit.media.DamageLog;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Decoder;
import dev.streamfit.media.read.Demuxer;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;

/** Decodes an audio or subtitle track, and makes the output's packets from it. */
public abstract class TrackConverter implements AutoCloseable {
  final Decoder decoder;
  private final DamageLog damage = new DamageLog();

  TrackConverter(Demuxer demuxer, Track track) {
    decoder = new Decoder(demuxer, track, 1);
  }

  /** Converts a packet. The sink borrows each new packet. */
  public abstract void convert(Packet packet, Consumer<Packet> sink);

  final void recordDamageAt(Packet packet) {
    if (decoder.takeDamage()) {
      damage.record(packet.timeUs());
    }
  }

  /** Flushes what is still buffered. */
  public void finish(Consumer<Packet> sink) {}

  public abstract void describe(AVStream stream);

  public final DamageLog damage() {
    return damage;
  }

  @Override
  public void close() {
    decoder.close();
  }
}
