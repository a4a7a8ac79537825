package dev.streamfit.testing;

import dev.streamfit.io.Source;
import dev.streamfit.media.Colour;
import dev.streamfit.media.Container;
import dev.streamfit.media.Frame;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.media.write.ClipWriter;
import dev.streamfit.media.write.Muxer;
import dev.streamfit.metric.reference.FrameMetric;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** A few decoded frames, and the ways to damage them. */
public record Excerpt(VideoInfo info, List<Picture> pictures) {
  private static final int DATAGRAM_BYTES = 7 * 188;

  /** So many seconds from a share of the way in, with the sides scaled by a factor. */
  public static Excerpt of(Path clip, double startShare, double seconds, double scale) {
    try (FrameReader reader = FrameReader.open(new Demuxer(Source.of(clip), false), 1)) {
      VideoInfo own = reader.info();
      Size size = own.size().scaled(scale);
      long startUs = own.startUs() + Math.round(startShare * own.durationUs());
      if (startShare > 0) {
        reader.seek(startUs);
        reader.skipUnreferencedBefore(startUs);
      }
      List<Picture> pictures = new ArrayList<>();
      try (Scaler scaler = new Scaler(size, Scaler.Filter.LANCZOS)) {
        for (Frame next = reader.next(); next != null; next = reader.next()) {
          try (Frame frame = next) {
            if (pictures.size() >= seconds * own.frameRate().value()) {
              break;
            }
            if (frame.timeUs() >= startUs) {
              pictures.add(picture(scaler.scale(frame)));
            }
          }
        }
      }
      return new Excerpt(
          new VideoInfo(size, Ratio.ONE, own.frameRate(), own.colour(), 0, 0, true, true),
          pictures);
    }
  }

  /** A scene's first frames, at 30 fps. */
  public static Excerpt drawn(Scene scene, Size size, int frames) {
    List<Picture> pictures = Stream.generate(() -> Picture.blank(size)).limit(frames).toList();
    IntStream.range(0, frames).forEach(at -> scene.draw(pictures.get(at), at / 30.0));
    return new Excerpt(
        new VideoInfo(size, Ratio.ONE, new Ratio(30, 1), Colour.BT709, 0, 0, true, true), pictures);
  }

  /** Copies a frame and closes it. */
  private static Picture picture(Frame frame) {
    try (frame) {
      Picture picture = Picture.blank(frame.size());
      frame.copyTo(picture);
      return picture;
    }
  }

  /** MPEG-TS from x264 with these parameters. */
  public byte[] encoded(String parameters) {
    return encoded(parameters, Container.TS);
  }

  public byte[] encoded(String parameters, Container container) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ClipWriter writer =
        new ClipWriter(Muxer.toStream("excerpt", bytes, container), info, parameters, 1)) {
      for (int at = 0; at < pictures.size(); at++) {
        writer.write(pictures.get(at), at * info.frameDurationUs(), info.frameDurationUs());
      }
      writer.finish();
    }
    return bytes.toByteArray();
  }

  /** Shrunk by a factor and enlarged again. */
  public Excerpt blurred(double factor) {
    try (Scaler down = new Scaler(info.size().scaled(1 / factor), Scaler.Filter.AREA);
        Scaler up = new Scaler(info.size(), Scaler.Filter.BICUBIC)) {
      return new Excerpt(
          info,
          pictures.stream()
              .map(
                  picture -> {
                    try (Frame frame = Frame.of(picture, 0, 0);
                        Frame small = down.scale(frame)) {
                      return picture(up.scale(small));
                    }
                  })
              .toList());
    }
  }

  /** With its luma through JPEG, whose 8×8 blocks are those of the older video codecs. */
  public Excerpt blocky(float quality) {
    return new Excerpt(
        info,
        pictures.stream()
            .map(
                picture ->
                    new Picture(throughJpeg(picture.luma(), quality), picture.cb(), picture.cr()))
            .toList());
  }

  private static Plane throughJpeg(Plane luma, float quality) {
    BufferedImage image =
        new BufferedImage(luma.width(), luma.height(), BufferedImage.TYPE_BYTE_GRAY);
    image.getRaster().setDataElements(0, 0, luma.width(), luma.height(), luma.samples());
    ImageWriter writer = ImageIO.getImageWritersByFormatName("jpeg").next();
    ImageWriteParam settings = writer.getDefaultWriteParam();
    settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
    settings.setCompressionQuality(quality);
    ByteArrayOutputStream jpeg = new ByteArrayOutputStream();
    try (MemoryCacheImageOutputStream out = new MemoryCacheImageOutputStream(jpeg)) {
      writer.setOutput(out);
      writer.write(null, new IIOImage(image, null, null), settings);
      out.flush();
      Plane decoded = luma.copy();
      ImageIO.read(new ByteArrayInputStream(jpeg.toByteArray()))
          .getRaster()
          .getDataElements(0, 0, luma.width(), luma.height(), decoded.samples());
      return decoded;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      writer.dispose();
    }
  }

  /**
   * A transport stream that has lost a share of its datagrams, and at least one, but not its
   * headers.
   */
  public static byte[] lossy(byte[] stream, double share, long seed) {
    int count = (stream.length + DATAGRAM_BYTES - 1) / DATAGRAM_BYTES;
    List<Integer> order = new ArrayList<>(IntStream.range(2, count).boxed().toList());
    Collections.shuffle(order, new Random(seed));
    List<Integer> lost = order.subList(0, (int) Math.ceil(share * order.size()));
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    IntStream.range(0, count)
        .filter(at -> !lost.contains(at))
        .forEach(
            at ->
                kept.write(
                    stream,
                    at * DATAGRAM_BYTES,
                    Math.min(DATAGRAM_BYTES, stream.length - at * DATAGRAM_BYTES)));
    return kept.toByteArray();
  }

  /**
   * The mean score of an encode of these frames. A frame that is lost is replaced by the one
   * before.
   */
  public double score(byte[] encode, FrameMetric metric) {

    NavigableMap<Long, Plane> shown = new TreeMap<>();
    try (FrameReader reader =
        FrameReader.open(new Demuxer(Source.of("encode", encode), false), 1)) {
      for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
        shown.put(
            Math.round(
                (double) (frame.timeUs() - reader.info().startUs()) / info.frameDurationUs()),
            picture(frame).luma());
      }
    }
    return IntStream.range(0, pictures.size())
        .mapToDouble(
            at -> metric.score(pictures.get(at).luma(), shown.floorEntry((long) at).getValue()))
        .average()
        .orElseThrow();
  }
}
