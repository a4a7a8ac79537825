package dev.streamfit.transcode;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Container;
import dev.streamfit.media.Packet;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.encode.AudioConverter;
import dev.streamfit.media.encode.AudioCopier;
import dev.streamfit.media.encode.EncodedFrame;
import dev.streamfit.media.encode.H264Encoder;
import dev.streamfit.media.encode.SubtitleConverter;
import dev.streamfit.media.encode.TrackConverter;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.media.write.Muxer;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.TrackPlan;
import dev.streamfit.transcode.settings.Delivery;
import dev.streamfit.transcode.settings.OutputFormat;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes the video and the tracks beside it into the output. */
public final class MuxerSink implements AutoCloseable {
  private record Route(int track, TrackPlan.Kept kept, @Nullable TrackConverter converter) {}

  private final Plan plan;
  private final Demuxer source;
  private final Output output;
  private final Map<Integer, Route> routes = new HashMap<>();

  private @Nullable Muxer muxer;
  private int videoTrack;
  private long originUs = Long.MIN_VALUE;
  private double unplannedBits;

  MuxerSink(Plan plan, Demuxer source, Output output) {
    this.plan = plan;
    this.source = source;
    this.output = output;
  }

  /**
   * Starts the output with an encoder's video, or with null the source's. No other thread may use
   * the source.
   */
  public void start(@Nullable H264Encoder encoder) {
    Muxer opened = output.open();
    muxer = opened;
    videoTrack =
        encoder == null ? opened.addCopy(source, source.video()) : opened.addVideo(encoder, source);
    for (TrackPlan.Kept kept : plan.overhead().tracks().kept()) {
      TrackConverter converter = converter(kept);
      int track =
          converter == null
              ? opened.addCopy(source, kept.track())
              : opened.addConverted(source, kept.track(), converter);
      routes.put(kept.track().index(), new Route(track, kept, converter));
    }

    Delivery delivery = plan.settings().delivery;
    if (delivery.sourceClock()) {
      opened.keepSourceClock();
    } else {
      boolean alone = delivery.isWindow() || routes.isEmpty();
      originUs =
          alone ? plan.extent().startUs() : Math.min(source.startUs(), plan.extent().startUs());
      opened.startClockAt(originUs);
    }
    opened.copyLabels(source);
    if (plan.settings().lowLatency && output.format() == OutputFormat.TS) {
      opened.sendAtOnce();
    }
    opened.start();
  }

  private @Nullable TrackConverter converter(TrackPlan.Kept kept) {
    AacFormat aac = kept.aac();
    Container container = plan.overhead().container();
    if (aac != null) {
      return new AudioConverter(source, kept.track(), aac);
    }
    if (kept.track().isUsableAudio()) {
      try {
        return new AudioCopier(source, kept.track());
      } catch (StreamfitException undecodable) {
        // A player may know more than our decoder, so the track is copied unchecked.
        return null;
      }
    }
    return container.holds(kept.track())
        ? null
        : new SubtitleConverter(source, kept.track(), container);
  }

  private Muxer muxer() {
    return Objects.requireNonNull(muxer);
  }

  public void write(EncodedFrame frame) {
    muxer().write(videoTrack, frame);
    unplannedBits +=
        plan.overhead().frameBits(frame.sizeBytes(), frame.key())
            - plan.packagingBitsPerSecond() * Times.seconds(frame.durationUs());
  }

  /** Writes a packet of the source, if its track is kept, and closes it. */
  public void write(Packet packet) {
    try (packet) {
      Route route = routes.get(packet.trackIndex());
      if (packet.trackIndex() == source.video().index()) {
        muxer().write(videoTrack, packet);
      } else if (route != null && route.converter() != null) {
        route.converter().convert(packet, converted -> write(route, converted));
      } else if (route != null) {
        write(route, packet);
      }
    }
  }

  /** Sound that an edit list hides goes, but for the one packet that its decoder starts from. */
  private boolean isHidden(Packet packet) {
    return packet.isPreRoll() && packet.timeUs() + 2 * packet.durationUs() <= originUs;
  }

  private void write(Route route, Packet packet) {
    if (isHidden(packet)) {
      return;
    }
    if (!route.kept().counted() && plan.overhead().countsEveryByte()) {
      unplannedBits +=
          8.0 * packet.sizeBytes()
              - route.kept().bitsPerSecond() * Times.seconds(packet.durationUs());
    }
    muxer().write(route.track(), packet);
  }

  /** How much more the container and the other tracks took than planned, since the last call. */
  public double takeUnplannedBits() {
    double bits = unplannedBits;
    unplannedBits = 0;
    return bits;
  }

  /** Completes the output, and returns its size in bytes. */
  long finish() {
    for (Route route : routes.values()) {
      if (route.converter() != null) {
        route.converter().finish(converted -> write(route, converted));
      }
    }
    return muxer().finish();
  }

  /** A sentence for each converted track that was damaged. */
  List<String> faults() {
    List<String> faults = new ArrayList<>();
    ContainerMetadata labels = new ContainerMetadata(source, plan.overhead().container());
    for (Route route : routes.values()) {
      if (route.converter() != null) {
        route
            .converter()
            .damage()
            .describe(labels.describe(route.kept().track()), plan.extent().startUs())
            .ifPresent(faults::add);
      }
    }
    return faults;
  }

  @Override
  public void close() {
    for (Route route : routes.values()) {
      if (route.converter() != null) {
        route.converter().close();
      }
    }
    if (muxer != null) {
      muxer.close();
    }
  }
}
