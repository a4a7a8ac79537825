package dev.streamfit.proxy;

import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.testing.Witness;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One variant of a file's master playlist, fetched as a player would: its video, and its default
 * sound.
 */
public record FileVariant(AttributeList attributes, Rig.Answer video, Optional<Rig.Answer> sound) {
  /** The variant at a place in the list, which counts from the end if it is negative. */
  public static FileVariant of(Rig.Answer master, int place) {
    List<String> variants = master.ok().find("STREAM-INF:(.*)");
    int index = Math.floorMod(place, variants.size());
    AttributeList attributes = new AttributeList(variants.get(index));
    Optional<String> sound =
        master
            .find(
                "TYPE=AUDIO,GROUP-ID=\""
                    + attributes.get("AUDIO")
                    + "\".*DEFAULT=YES.*URI=\"([^\"]+)")
            .stream()
            .findFirst();
    return new FileVariant(
        attributes,
        Rig.send("GET", master.links().get(index)).ok(),
        sound.map(url -> Rig.send("GET", master.resolve(url)).ok()));
  }

  public static String initUrl(Rig.Answer playlist) {
    return playlist.resolve(playlist.find("MAP:URI=\"([^\"]+)").get(0));
  }

  /** A playlist's init segment and its segments, end to end in a new file. */
  public static Path track(Rig.Answer playlist, Path folder) {
    return Evidence.joined(
        folder,
        Stream.concat(Stream.of(initUrl(playlist)), playlist.links().stream())
            .map(url -> Rig.send("GET", url).ok().body())
            .toList());
  }

  public double seconds() {
    return video.durations().stream().mapToDouble(Double::doubleValue).sum();
  }

  /** The bytes of each segment, with its sound. */
  public long[] segmentBytes() {
    long[] bytes = new long[video.links().size()];
    Stream.concat(Stream.of(video), sound.stream())
        .map(Rig.Answer::links)
        .forEach(
            links ->
                Arrays.setAll(
                    bytes, at -> bytes[at] + Rig.send("GET", links.get(at)).ok().body().length));
    return bytes;
  }

  /** The picture and the sound in one file, on their own clock. */
  public Path muxed(Path folder) {
    Path pictures = track(video, folder);
    if (sound.isEmpty()) {
      return pictures;
    }
    Path both = Path.of(pictures + ".mkv");
    Witness.ffmpeg("-copyts", "-i", pictures, "-i", track(sound.get(), folder), "-c", "copy", both);
    return both;
  }
}
