package dev.streamfit.transcode.plan;

import dev.streamfit.io.Failures;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.media.write.ContainerMetadata;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.settings.AudioChoice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of the tracks beside the video.
 *
 * @param leftOut a sentence for each thing that the output will lack
 * @param metadataBytes what tags, chapters and attachments add
 */
public record TrackPlan(List<Kept> kept, List<String> leftOut, long metadataBytes) {
  static final TrackPlan NONE = new TrackPlan(List.of(), List.of(), 0);

  /** For a track that declares no rate: AAC's usual rate, in its frames of 1,024 samples. */
  private static final double ASSUMED_BITS_PER_SECOND_PER_CHANNEL = 64_000;

  private static final double ASSUMED_SAMPLES_PER_PACKET = 1024;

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

  /**
   * Plans within a rate that counts every byte. With an infinite one, all that can be copied is.
   */
  static TrackPlan of(
      Probe probe, Container container, AudioChoice audio, double totalBitsPerSecond) {
    List<Kept> copies = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    ContainerMetadata.Footprint metadata = Objects.requireNonNull(probe.metadata().get(container));
    for (Probe.SourceTrack source : probe.otherTracks()) {
      Track track = source.track();
      // MP4 keeps its chapters in a track, and they are carried over as chapters.
      boolean chapters = track.codec().equals("bin_data") && probe.hasChapters();
      if (chapters
          || (track.type() == Track.Type.AUDIO
              && audio.treatment() == AudioChoice.Treatment.NONE)) {
        continue;
      }
      if (!source.ofAnotherProgramme()
          && track.isUsableAudio()
          && audio.treatment() == AudioChoice.Treatment.COPY
          && !container.holds(track)) {
        throw Failures.unsupported(
            probe.name(),
            "the container cannot hold "
                + source.description()
                + " as it is; leave out --audio copy, or write .mkv");
      }
      String reason =
          source.ofAnotherProgramme() ? "it is of another programme" : whyLeftOut(track, container);
      if (reason == null) {
        copies.add(copied(probe, track));
        metadata = metadata.plus(Objects.requireNonNull(source.metadata().get(container)));
      } else {
        leftOut.add(source.description() + " was left out: " + reason);
      }
    }
    metadata = metadata.plus(Objects.requireNonNull(probe.videoTrack().metadata().get(container)));
    leftOut.addAll(metadata.describeLosses());
    return new TrackPlan(
        withAudioEncoded(copies, container, audio, totalBitsPerSecond), leftOut, metadata.bytes());
  }

  /** Null if the track can go out, copied or converted. */
  private static @Nullable String whyLeftOut(Track track, Container container) {
    if (container.holds(track)
        || (track.isUsableAudio() && track.isDecodable())
        || (track.isText() && container.holdsText())) {
      return null;
    }
    return switch (track.type()) {
      case VIDEO, COVER_ART -> "only the main picture is kept";
      case AUDIO ->
          track.isUsableAudio() ? "it cannot be decoded" : "it has no sound that can be read";
      case SUBTITLE, ATTACHMENT ->
          "the container cannot hold it" + (container == Container.MKV ? "" : "; try .mkv");
      case OTHER -> "it is neither picture, sound nor text";
    };
  }

  private static List<Kept> withAudioEncoded(
      List<Kept> copies, Container container, AudioChoice choice, double totalBitsPerSecond) {
    List<Kept> audio = copies.stream().filter(copy -> copy.track().isUsableAudio()).toList();
    double audioBitsPerSecond = audio.stream().mapToDouble(Kept::bitsPerSecond).sum();
    long maxBitsPerSecond = AudioPolicy.encodedBitsPerSecond(totalBitsPerSecond, audio.size());
    BitRate given = choice.rate();
    List<Kept> kept = new ArrayList<>();
    for (Kept copy : copies) {
      Track track = copy.track();
      boolean encoded =
          choice.treatment() == AudioChoice.Treatment.AAC
              || !container.holds(track)
              || (choice.treatment() == AudioChoice.Treatment.AUTO
                  && AudioPolicy.FILE.shouldEncode(
                      copy.bitsPerSecond(),
                      (double) maxBitsPerSecond,
                      audioBitsPerSecond,
                      totalBitsPerSecond));
      if (encoded && track.isUsableAudio() && track.isDecodable()) {
        AacFormat aac =
            given == null
                ? AacFormat.forTrack(track, maxBitsPerSecond)
                : AacFormat.forTrack(track, given.bitsPerSecond())
                    .withBitRate(given.bitsPerSecond());
        kept.add(new Kept(track, aac, (double) aac.bitsPerSecond(), aac.packetsPerSecond(), false));
      } else {
        kept.add(copy);
      }
    }
    return kept;
  }

  private static Kept copied(Probe probe, Track track) {
    Optional<PacketStatistics.TrackTotals> totals = probe.totals(track);
    if (totals.isPresent()) {
      return new Kept(
          track,
          null,
          probe.bitsPerSecond(track),
          totals.get().packets() / probe.extent().seconds(),
          true);
    }
    double bitsPerSecond =
        track.bitsPerSecond() > 0
            ? (double) track.bitsPerSecond()
            : track.channels() * ASSUMED_BITS_PER_SECOND_PER_CHANNEL;
    return new Kept(
        track, null, bitsPerSecond, track.sampleRateHz() / ASSUMED_SAMPLES_PER_PACKET, false);
  }
}
