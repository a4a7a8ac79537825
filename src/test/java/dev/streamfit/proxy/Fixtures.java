package dev.streamfit.proxy;

import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Fork;
import dev.streamfit.testing.ProgramGuard;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** Small streams and files that ffmpeg makes from the generated clip, each once in each fork. */
public final class Fixtures {
  /** The pitch of the steady tone that all of them carry. */
  static final int TONE_HZ = 440;

  public static final Path ROOT = Fork.folder("test-streams");

  private static final Set<String> MADE = new HashSet<>();

  static {
    // A test may start a proxy on the folder before it asks for a fixture.
    ROOT.toFile().mkdirs();
  }

  private Fixtures() {}

  /**
   * Runs ffmpeg with space-separated arguments, in which {@code @} is the fixtures' folder and a
   * tab is a space within an argument. Returns the target.
   */
  public static synchronized String make(String name, String arguments) {
    ProgramGuard.check("ffmpeg");
    if (MADE.add(name)) {
      ROOT.resolve(name).getParent().toFile().mkdirs();
      Witness.ffmpeg(
          Stream.concat(
                  Stream.of(arguments.split(" "))
                      .map(word -> word.replace("@/", ROOT + "/").replace('\t', ' ')),
                  Stream.of(ROOT.resolve(name).toString()))
              .toArray());
    }
    return "/" + name;
  }

  public static Path file(String target) {
    return ROOT.resolve(target.substring(1));
  }

  /**
   * Twelve seconds of 320×180 at 30 fps and about 600 kbit/s, with a key frame every two, and its
   * index at the end.
   */
  public static String base() {
    return make(
        "base.mp4",
        "-i "
            + Clips.base()
            + " -f lavfi -i sine="
            + TONE_HZ
            + ":r=48000:d=12 -map 0:v -map 1:a -vf scale=320:180,noise=alls=8:allf=t "
            + "-c:v libx264 -preset veryfast -b:v 500k -maxrate 500k -bufsize 500k -g 60 -sc_threshold 0 -c:a aac -b:a 96k");
  }

  /** The base, with further arguments. */
  public static String fromBase(String name, String arguments) {
    return make(name, "-i @" + base() + " " + arguments);
  }

  /** Eight seconds of the base as HLS in segments of two, called {@code index0.ts} and so on. */
  public static String hls(String folder, String arguments) {
    return fromBase(
        folder + "/index.m3u8",
        ("-t 8 -c copy -f hls -hls_time 2 -hls_playlist_type vod " + arguments).strip());
  }

  public static String ts() {
    return hls("ts", "");
  }

  static String fmp4() {
    return hls("fmp4", "-hls_segment_type fmp4");
  }

  static String dash(String folder, String arguments) {
    return fromBase(folder + "/index.mpd", "-t 8 -c copy -f dash -seg_duration 2 " + arguments);
  }

  public static String write(String name, String text) {
    try {
      Files.createDirectories(ROOT.resolve(name).getParent());
      Files.writeString(ROOT.resolve(name), text);
      return "/" + name;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] bytes(String target) {
    try {
      return Files.readAllBytes(file(target));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A master playlist with one variant. */
  static String master(String media) {
    return write(
        media.substring(1).replace("index", "master"),
        "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=680000,CODECS=\"avc1.64000d,mp4a.40.2\",RESOLUTION=320x180\nindex.m3u8\n");
  }
}
