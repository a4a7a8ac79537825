package dev.streamfit.release;

import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Map;
import java.util.stream.Stream;

/** Draws what a release is recorded on. It is kept, since another ffmpeg would give other bytes. */
final class Inputs {
  private static final String X264 =
      " -c:v libx264 -pix_fmt yuv420p -sc_threshold 0 -bsf:v filter_units=remove_types=6";

  /** Blurred, so that rates low enough for small files still give a picture. */
  private static final String SCENE =
      "-f lavfi -i testsrc2=s=192x108:r=10,gblur=sigma=3 -f lavfi -i sine=r=16000 -b:v 44k -c:a aac -b:a 6k"
          + X264;

  private static final String THREE_SEGMENTS = "-i @/new/three.mp4";
  private static final String TWO_SEGMENTS = "-i @/new/two.mp4";
  private static final String HLS =
      " -f hls -hls_time 2 -hls_playlist_type vod -master_pl_name master.m3u8";

  private final Release release;

  private Inputs(Release release) {
    this.release = release;
  }

  static void write(Release release) throws IOException {
    Inputs inputs = new Inputs(release);
    inputs.writeClips();
    inputs.writeOrigin();
    inputs.writeSegmentBase();
    inputs.write(
        "clips/trace.json",
        "[{\"duration_ms\": 500, \"bandwidth_kbps\": 30, \"latency_ms\": 20}]\n");
    inputs.write("clips/damaged.mp4", "This is no video.\n");
  }

  private void writeClips() throws IOException {
    Map<String, String> sources = Map.of("a", "testsrc2", "b", "testsrc", "c", "mandelbrot");
    StringBuilder ratings = new StringBuilder("video,source,mos\n");
    for (String name : new String[] {"a", "b", "c"}) {
      ffmpeg(
          "-f lavfi -i " + sources.get(name) + "=s=128x72:r=10 -t 1 -crf 27" + X264,
          "clips/" + name + ".mp4");
      Files.copy(
          release.file("clips/" + name + ".mp4"),
          release.newFile("clips/sources/" + name + ".mp4"));
      for (int step = 1; step <= (name.equals("a") ? 4 : 2); step++) {
        String version = name + step + ".mp4";
        ffmpeg("-i @/clips/" + name + ".mp4 -crf " + (28 + 5 * step) + X264, "clips/" + version);
        ratings.append(version + "," + name + "," + (100 - 20 * step) + "\n");
      }
    }
    write("clips/ratings.csv", ratings.toString());
  }

  private void writeOrigin() throws IOException {
    ffmpeg(SCENE + " -t 9 -g 30 -movflags +faststart", "origin/film.mp4");
    ffmpeg(SCENE + " -t 6 -g 20", "new/three.mp4");
    ffmpeg(SCENE + " -t 4 -g 20", "new/two.mp4");
    ffmpeg("-i @/clips/a.mp4 -c copy", "origin/brief.mp4");
    ffmpeg(THREE_SEGMENTS + " -c copy" + HLS, "origin/ts/media.m3u8");
    ffmpeg(THREE_SEGMENTS + " -c copy -hls_segment_type fmp4" + HLS, "origin/fmp4/media.m3u8");
    // So much sound is encoded again, for which a segment's URL names the one before it.
    ffmpeg(
        TWO_SEGMENTS
            + " -f lavfi -i anoisesrc=r=16000:d=4:seed=1 -map 0:v -map 1:a -c:v copy -c:a aac -b:a 40k -hls_flags single_file"
            + HLS,
        "origin/ranges/media.m3u8");
    ffmpeg(THREE_SEGMENTS + " -c copy -f dash -seg_duration 2", "origin/template/manifest.mpd");
    write("origin/aes/key.bin", "0123456789abcdef");
    write(
        "new/key-info",
        "key.bin\n" + release.file("origin/aes/key.bin") + "\n" + "5a".repeat(16) + "\n");
    ffmpeg(
        TWO_SEGMENTS + " -an -c copy -hls_key_info_file @/new/key-info" + HLS,
        "origin/aes/media.m3u8");
  }

  /** ffmpeg writes the file, but no MPD with SegmentBase. */
  private void writeSegmentBase() throws IOException {
    ffmpeg(
        THREE_SEGMENTS + " -an -c copy -movflags dash+frag_keyframe+global_sidx+skip_trailer",
        "origin/base/video.mp4");
    ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(release.file("origin/base/video.mp4")));
    int sidx = ByteBuffer.wrap(new byte[] {'s', 'i', 'd', 'x'}).getInt();
    int at = 0;
    while (file.getInt(at + 4) != sidx) {
      at += file.getInt(at);
    }
    write(
        "origin/base/manifest.mpd",
        """
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" mediaPresentationDuration="PT6S"
            minBufferTime="PT2S" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011">
          <Period><AdaptationSet contentType="video" mimeType="video/mp4">
            <Representation id="v" codecs="avc1.64000a" bandwidth="48000" width="192" height="108" frameRate="10">
              <BaseURL>video.mp4</BaseURL>
              <SegmentBase indexRange="%d-%d"><Initialization range="0-%d"/></SegmentBase>
            </Representation>
          </AdaptationSet></Period>
        </MPD>
        """
            .formatted(at, at + file.getInt(at) - 1, at - 1));
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(release.newFile(name), text);
  }

  private void ffmpeg(String arguments, String output) throws IOException {
    Witness.ffmpeg(
        Stream.concat(
                Stream.of(arguments.split(" "))
                    .map(word -> word.replace("@", release.folder().toString())),
                Stream.of(release.newFile(output)))
            .toArray());
  }
}
