package dev.streamfit.media.encode;

import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Ratio;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/** Turns the packets of one audio track into AAC packets. */
public final class AudioConverter extends TrackConverter {
  private final AacEncoder encoder;
  private final Ratio timeBase;

  public AudioConverter(Demuxer demuxer, Track track, AacFormat format) {
    super(demuxer, track);
    timeBase = demuxer.timeBase(track.index());
    try {
      encoder = new AacEncoder(format);
    } catch (RuntimeException e) {
      decoder.close();
      throw e;
    }
  }

  @Override
  public void describe(AVStream stream) {
    encoder.describe(stream);
  }

  @Override
  public void convert(Packet packet, Consumer<Packet> sink) {
    decoder.decodeAudio(packet, audio -> encode(audio, sink));
    recordDamageAt(packet);
  }

  @Override
  public void finish(Consumer<Packet> sink) {
    decoder.decodeAudio(null, audio -> encode(audio, sink));
    encoder.finish(sink);
  }

  private void encode(AVFrame audio, Consumer<Packet> sink) {
    encoder.encode(audio.pts(audio.best_effort_timestamp()), timeBase, sink);
  }

  @Override
  public void close() {
    super.close();
    encoder.close();
  }
}
