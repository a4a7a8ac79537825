package dev.streamfit.media.write;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.encode.AacEncoder;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.picture.Ratio;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.FloatPointer;

/** Encodes mono samples from the heap as a muxer's AAC track. */
public final class AudioWriter implements AutoCloseable {
  private final AacEncoder encoder;
  private final Consumer<Packet> sink;
  private final int sampleRateHz;
  private long samplesWritten;

  /** Adds the track to a muxer that has not started. */
  public AudioWriter(Muxer muxer, AacFormat format) {
    encoder = new AacEncoder(format);
    sampleRateHz = format.sampleRateHz();
    int track = muxer.addAac(encoder);
    sink = packet -> muxer.write(track, packet);
  }

  /** Appends samples between −1 and 1. */
  public void write(float[] samples) {
    AVFrame audio = avutil.av_frame_alloc();
    try {
      avutil.av_channel_layout_default(audio.ch_layout(), 1);
      audio.format(avutil.AV_SAMPLE_FMT_FLTP).sample_rate(sampleRateHz);
      audio.nb_samples(samples.length).pts(samplesWritten);
      Ffmpeg.check(avutil.av_frame_get_buffer(audio, 0), "allocate sound");
      new FloatPointer(audio.data(0)).put(samples);
      encoder.encode(audio, new Ratio(1, sampleRateHz), sink);
      samplesWritten += samples.length;
    } finally {
      avutil.av_frame_free(audio);
    }
  }

  public void finish() {
    encoder.finish(sink);
  }

  @Override
  public void close() {
    encoder.close();
  }
}
