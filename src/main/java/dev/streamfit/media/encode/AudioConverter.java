package dev.streamfit.media.encode;

import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Ratio;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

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
    decoder.send(packet);
    drain(sink);
    recordDamageAt(packet);
  }

  @Override
  public void finish(Consumer<Packet> sink) {
    decoder.send(null);
    drain(sink);
    encoder.finish(sink);
  }

  private void drain(Consumer<Packet> sink) {
    for (AVFrame sound = decoder.receive(); sound != null; sound = decoder.receive()) {
      try {
        encoder.encode(sound.pts(sound.best_effort_timestamp()), timeBase, sink);
      } finally {
        avutil.av_frame_free(sound);
      }
    }
  }

  @Override
  public void close() {
    decoder.close();
    encoder.close();
  }
}
