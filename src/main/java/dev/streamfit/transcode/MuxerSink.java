package dev.streamfit.transcode;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.FrameSink;
import dev.streamfit.codec.VideoFormat;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Container;
import dev.streamfit.media.Packet;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.encode.AudioConverter;
import dev.streamfit.media.encode.AudioCopier;
import dev.streamfit.media.encode.SubtitleConverter;
import dev.streamfit.media.encode.TrackConverter;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.media.write.Muxer;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.TrackPlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes the video, and the tracks beside it, through FFmpeg's muxer. */
final class MuxerSink implements FrameSink, AutoCloseable {
  private record Route(int track, TrackPlan.Kept kept, @Nullable TrackConverter converter) {}

  private final Plan plan;
  private final Demuxer source;
  private final Output output;
  private final Map<Integer, Route> routes = new HashMap<>();

  private @Nullable Muxer muxer;
  private int videoTrack;
  private long originUs;
  private double unplannedBits;

  MuxerSink(Plan plan, Demuxer source, Output output) {
    this.plan = plan;
    this.source = source;
    this.output = output;
  }

  /** No other thread may use the source meanwhile. */
  @Override
  public void start(VideoFormat format) {
    muxer = output.open();
    videoTrack = muxer.addVideo(format, source);
    startOtherTracks(muxer);
  }

  /** Starts with the source's own video, whose packets then come with those of the other tracks. */
  void startCopy() {
    muxer = output.open();
    videoTrack = muxer.addCopy(source, source.video());
    startOtherTracks(muxer);
  }

  private void startOtherTracks(Muxer opened) {
    for (TrackPlan.Kept kept : plan.overhead().tracks().kept()) {
      TrackConverter converter = converter(kept);
      int track =
          converter == null
              ? opened.addCopy(source, kept.track())
              : opened.addConverted(source, kept.track(), converter);
      routes.put(kept.track().index(), new Route(track, kept, converter));
    }

    boolean videoSetsZero = !plan.window().isAll() || routes.isEmpty();
    originUs =
        videoSetsZero
            ? plan.extent().startUs()
            : Math.min(source.startUs(), plan.extent().startUs());
    opened.startClockAt(originUs);
    opened.copyMetadata(source);
    if (!plan.encoder().latency().readsAhead() && output.container() == Container.TS) {
      opened.flushEachPacket();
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

  @Override
  public void write(CodedFrame frame) {
    muxer().write(videoTrack, frame);
  }

  @Override
  public void writeOtherTrack(Packet packet) {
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

  /** Audio that an edit list hides goes, but for the one packet that its decoder starts from. */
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

  @Override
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
    ContainerMetadata metadata = new ContainerMetadata(source, plan.overhead().container());
    for (Route route : routes.values()) {
      if (route.converter() != null) {
        route
            .converter()
            .damage()
            .describe(metadata.describe(route.kept().track()), plan.extent().startUs())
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
