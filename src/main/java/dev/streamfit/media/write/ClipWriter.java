package dev.streamfit.media.write;

import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.VideoFormat;
import dev.streamfit.media.Frame;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.encode.X264Encoder;
import dev.streamfit.media.encode.X264Settings;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import org.jspecify.annotations.Nullable;

/**
 * Encodes frames as they are, with no rate control: for copies to look at, and for test material.
 */
public final class ClipWriter implements AutoCloseable {

  private final Muxer muxer;
  private final Scaler scaler;
  private final X264Encoder encoder;
  private final int track;

  /**
   * Takes over a muxer.
   *
   * @param like gives the size, which is made even, and the shape, rate and colours
   * @param parameters x264's, among them {@code qp} or {@code crf}
   */
  public ClipWriter(Muxer muxer, VideoInfo like, String parameters, int threads) {
    this.muxer = muxer;
    Size size = like.size().scaled(1);
    scaler = new Scaler(size, Scaler.Filter.BICUBIC);
    X264Settings.RateControl byParameters = new X264Settings.Abr(0, 0, 0, false);
    try {
      encoder =
          new X264Encoder(
              new X264Settings(
                  size,
                  like.pixelAspectAt(size),
                  like.frameRate().value(),
                  like.colour(),
                  byParameters,
                  VideoFormat.ParameterSets.GLOBAL,
                  "veryfast",
                  parameters,
                  threads,
                  DecodeTimes.REORDER_FRAMES * like.frameDurationUs()));
    } catch (RuntimeException e) {
      muxer.close();
      throw e;
    }
    try {
      track = muxer.addVideo(encoder.format(), Ratio.MPEG_TICK);
      muxer.start();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Adds a picture of any size. */
  public void write(Picture picture, long timeUs, long durationUs) {
    try (Frame frame = Frame.of(picture, timeUs, durationUs);
        Frame scaled = scaler.scale(frame)) {
      store(encoder.encode(scaled, durationUs, false, 0));
    }
  }

  public void finish() {
    while (encoder.hasPending()) {
      store(encoder.drain());
    }
    muxer.finish();
  }

  private void store(X264Encoder.@Nullable Encoded output) {
    if (output != null) {
      muxer.write(track, output.frame());
    }
  }

  @Override
  public void close() {
    encoder.close();
    scaler.close();
    muxer.close();
  }
}
