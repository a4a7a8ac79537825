package dev.streamfit.transcode.plan;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.probe.Extent;
import dev.streamfit.transcode.settings.AudioChoice;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of the tracks beside the video.
 *
 * @param dropped a sentence for each thing that is left out
 * @param labelBytes what tags, chapters and attachments add
 */
public record TrackPlan(List<Kept> kept, List<String> dropped, long labelBytes) {
  static final TrackPlan NONE = new TrackPlan(List.of(), List.of(), 0);

  /** Copied audio may take this share of a total budget; more would starve the video. */
  private static final double MOST_COPIED_SHARE = 0.4;

  private static final double ENCODED_SHARE = 0.2;
  private static final long LEAST_AAC_BITS_PER_SECOND = 16_000;
  private static final double ASSUMED_BITS_PER_SECOND_PER_CHANNEL = 64_000;

  /**
   * A track that goes out.
   *
   * @param aac what it is encoded as; null if it is copied
   * @param counted whether its rate is exact, and not an estimate
   */
  public record Kept(
      Track track,
      @Nullable AacFormat aac,
      double bitsPerSecond,
      double packetsPerSecond,
      boolean counted) {}

  /** Plans for a budget that counts every byte; with an infinite one, all that can be copied is. */
  static TrackPlan of(
      Demuxer demuxer,
      Extent extent,
      Container container,
      AudioChoice audio,
      double totalBitsPerSecond) {
    ContainerMetadata labels = new ContainerMetadata(demuxer, container);
    List<Kept> kept = new ArrayList<>();
    List<String> dropped = new ArrayList<>();
    for (Track track : demuxer.tracks()) {
      // MP4 keeps its chapters in a track, and they are carried over as chapters.
      boolean chapters = track.codec().equals("bin_data") && demuxer.chapterCount() > 0;
      boolean unwanted =
          track.type() == Track.Type.AUDIO && audio.treatment() == AudioChoice.Treatment.NONE;
      if (track.index() == demuxer.video().index() || chapters || unwanted) {
        continue;
      }
      if (demuxer.isOfAnotherProgramme(track)) {
        dropped.add(labels.describe(track) + " was left out: it is of another programme");
        continue;
      }
      if (track.isUsableAudio()
          && audio.treatment() == AudioChoice.Treatment.COPY
          && !container.holds(track)) {
        throw new StreamfitException(
            StreamfitException.Kind.UNSUPPORTED,
            demuxer.name()
                + ": the container cannot hold "
                + labels.describe(track)
                + " as it is; leave out --audio copy, or write .mkv");
      }
      obstacle(track, container)
          .ifPresentOrElse(
              reason -> dropped.add(labels.describe(track) + " was left out: " + reason),
              () -> kept.add(copied(track, extent)));
    }
    List<Track> going = new ArrayList<>(kept.stream().map(Kept::track).toList());
    going.add(demuxer.video());
    dropped.addAll(labels.describeLosses(going));
    return new TrackPlan(
        withSoundEncoded(kept, container, audio, totalBitsPerSecond), dropped, labels.bytes(going));
  }

  /** Why a track cannot go out, copied or converted. */
  private static Optional<String> obstacle(Track track, Container container) {
    if (container.holds(track)
        || (track.isUsableAudio() && track.isDecodable())
        || (track.isText() && container.holdsText())) {
      return Optional.empty();
    }
    return Optional.of(
        switch (track.type()) {
          case VIDEO, COVER_ART -> "only the main picture is kept";
          case AUDIO ->
              track.isUsableAudio() ? "it cannot be decoded" : "it has no sound that can be read";
          case SUBTITLE, ATTACHMENT ->
              "the container cannot hold it" + (container == Container.MKV ? "" : "; try .mkv");
          case OTHER -> "it is neither picture, sound nor text";
        });
  }

  private static List<Kept> withSoundEncoded(
      List<Kept> copies, Container container, AudioChoice audio, double totalBitsPerSecond) {
    List<Kept> sound = copies.stream().filter(copy -> copy.track().isUsableAudio()).toList();
    boolean starves =
        audio.treatment() == AudioChoice.Treatment.AUTO
            && sound.stream().mapToDouble(Kept::bitsPerSecond).sum()
                > MOST_COPIED_SHARE * totalBitsPerSecond;
    long most =
        Math.max(
            LEAST_AAC_BITS_PER_SECOND,
            (long) (ENCODED_SHARE * totalBitsPerSecond / Math.max(1, sound.size())));
    BitRate given = audio.rate();
    List<Kept> kept = new ArrayList<>();
    for (Kept copy : copies) {
      Track track = copy.track();
      boolean due =
          audio.treatment() == AudioChoice.Treatment.AAC
              || !container.holds(track)
              || (starves && copy.bitsPerSecond() > 1.2 * most);
      if (!due || !track.isUsableAudio() || !track.isDecodable()) {
        kept.add(copy);
      } else {
        AacFormat aac =
            given == null
                ? AacFormat.forTrack(track, most)
                : AacFormat.forTrack(track, given.bitsPerSecond())
                    .withBitRate(given.bitsPerSecond());
        kept.add(new Kept(track, aac, (double) aac.bitsPerSecond(), aac.packetsPerSecond(), false));
      }
    }
    return kept;
  }

  private static Kept copied(Track track, Extent extent) {
    PacketStatistics census = extent.census();
    if (census != null && track.index() < census.tracks().size()) {
      return new Kept(
          track,
          null,
          extent.bitsPerSecond(track),
          census.tracks().get(track.index()).packets() / extent.seconds(),
          true);
    }
    double bitsPerSecond =
        track.bitsPerSecond() > 0
            ? (double) track.bitsPerSecond()
            : track.channels() * ASSUMED_BITS_PER_SECOND_PER_CHANNEL;
    return new Kept(track, null, bitsPerSecond, track.sampleRateHz() / 1024.0, false);
  }
}
