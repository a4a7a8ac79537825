package dev.streamfit.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What ffmpeg shows and plays of a file, to hold a result against its source. */
public final class Playback {
  private static final int SIDE = 12;
  private static final int THUMBNAIL_BYTES = 3 * SIDE * SIDE;
  private static final Pattern FRAME =
      Pattern.compile("pts_time:(\\S+).*? sar:(\\d+)/(\\d+) s:(\\d+)x(\\d+)");
  private static final Pattern ERROR = Pattern.compile("\\[(error|fatal|panic)]");
  private static final int SAMPLES_PER_MS = 8;
  private static final int LEAD_MS = 2000;
  private static final int MOST_LAG_MS = 200;

  /** ffmpeg shows PQ and HLG only through a tone map. Shrinking before that would brighten them. */
  private static final String TONE_MAP =
      "setparams=color_primaries=bt2020:colorspace=bt2020nc,zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=709,tonemap=mobius:desat=0,zscale=t=709:m=709:r=tv,format=yuv420p,";

  private final Path file;

  private final List<Double> seconds = new ArrayList<>();
  private final byte[] thumbnails;
  private final short[] sound;
  private final List<String> errors;
  private double shape;

  /** Decodes all tracks of a file in one run of ffmpeg, which writes into a folder. */
  public Playback(Path file, Path folder) throws IOException {
    this(file, folder, seconds -> true);
  }

  /**
   * This file as it was streamed, without the repeats that fill the time where it has no new
   * picture.
   */
  public Playback ofStream(Path streamed, Path folder) throws IOException {
    double soundSeconds =
        hasSound()
            ? Math.max(0, Witness.stream(file, "a:0").path("start_time").asDouble())
            : Double.MAX_VALUE;
    double startSeconds = Math.min(seconds.get(0), soundSeconds);
    double firstSeconds = Witness.packets(streamed, "V:0").get(0).seconds();
    // A picture that starts just after the sound is not repeated before its time.
    double zeroSeconds =
        seconds.get(0) - startSeconds > 0.25
            ? startSeconds - firstSeconds
            : seconds.get(0) - firstSeconds;
    return new Playback(
        streamed,
        folder,
        shown -> seconds.stream().anyMatch(own -> Math.abs(own - zeroSeconds - shown) < 0.003));
  }

  private Playback(Path file, Path folder, DoublePredicate counts) throws IOException {
    this.file = file;
    Path pictures = Files.createTempFile(folder, "pictures", ".raw");
    Path samples = Files.createTempFile(folder, "sound", ".raw");
    JsonNode video = Witness.stream(file, "V:0");
    double startSeconds = video.path("start_time").asDouble();
    List<Object> command =
        words("ffmpeg -nostdin -nostats -loglevel level+info -y -threads 1 -copyts -i", file);
    command.addAll(
        words("-map 0:v -map 0:a? -enc_time_base -1 -fps_mode passthrough -f null", "-"));
    command.addAll(
        words(
            "-map 0:V:0 -enc_time_base -1 -fps_mode passthrough -f rawvideo -vf",
            thumbnailFilter(video),
            pictures));
    if (hasSound()) {
      command.addAll(words("-map 0:a:0 -ac 1 -f s16le -af", soundFilter(startSeconds), samples));
    }
    String log = Witness.run(command.toArray());
    errors = log.lines().filter(ERROR.asPredicate()).toList();
    for (Matcher frame = FRAME.matcher(log); frame.find(); ) {
      if (seconds.isEmpty()) {
        double pixel =
            frame.group(2).equals("0")
                ? 1
                : Double.parseDouble(frame.group(2)) / Integer.parseInt(frame.group(3));
        shape = pixel * Integer.parseInt(frame.group(4)) / Integer.parseInt(frame.group(5));
      }
      seconds.add(Double.valueOf(frame.group(1)));
    }
    thumbnails = keepOnly(counts, Files.readAllBytes(pictures));
    // The first picture that decodes may come later than the track's stated start.
    sound =
        readSound(
            samples, (int) Math.round((seconds.get(0) - startSeconds) * 1000 * SAMPLES_PER_MS));
  }

  private byte[] keepOnly(DoublePredicate counts, byte[] all) {
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    IntStream.range(0, seconds.size())
        .filter(at -> counts.test(seconds.get(at)))
        .forEach(at -> kept.write(all, at * THUMBNAIL_BYTES, THUMBNAIL_BYTES));
    seconds.removeIf(shown -> !counts.test(shown));
    return kept.toByteArray();
  }

  private static List<Object> words(String options, Object... more) {
    List<Object> words = new ArrayList<>(List.of(options.split(" ")));
    words.addAll(List.of(more));
    return words;
  }

  private static String thumbnailFilter(JsonNode video) {
    boolean hdr = video.path("color_transfer").asText().matches("smpte2084|arib-std-b67");
    // Players take untagged HD for BT.709; ffmpeg's scaler has to be told.
    boolean untaggedHd =
        !video.has("color_space")
            && (video.path("width").asInt() >= 1280 || video.path("height").asInt() > 576);
    return "showinfo=checksum=0,"
        + (hdr ? TONE_MAP : "")
        + "scale=%1$d:%1$d:flags=area+accurate_rnd+full_chroma_int".formatted(SIDE)
        + (untaggedHd ? ":in_color_matrix=bt709" : "")
        + ",format=rgb24";
  }

  /** Pads or trims the sound to begin {@code LEAD_MS} before a time. */
  private static String soundFilter(double startSeconds) {
    return "asetpts=PTS-("
        + (startSeconds - LEAD_MS / 1000.0)
        + ")/TB,aresample=8000:async=1:first_pts=0:min_hard_comp=0.002";
  }

  /**
   * Leaves out the first {@code skipped} samples, or for a negative number puts silence before
   * them.
   */
  private static short[] readSound(Path raw, int skipped) throws IOException {
    ShortBuffer samples =
        ByteBuffer.wrap(Files.readAllBytes(raw)).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    short[] sound = new short[samples.hasRemaining() ? samples.limit() - skipped : 0];
    for (int at = Math.max(0, -skipped); at < sound.length; at++) {
      sound[at] = samples.get(at + skipped);
    }
    return sound;
  }

  private boolean hasSound() {
    return Witness.stream(file, "a:0").has("codec_name");
  }

  /** Asserts that a result lasts as long as this, has its shape and colours, and is in step. */
  public void assertKeptBy(Playback result) {
    JsonNode video = Witness.stream(result.file, "V:0");
    assertThat(video.path("codec_name").asText()).isEqualTo("h264");
    assertThat(video.path("pix_fmt").asText()).isIn("yuv420p", "yuvj420p");
    assertThat(video.path("field_order").asText("progressive")).isEqualTo("progressive");
    assertThat(video.path("color_transfer").asText()).isNotIn("smpte2084", "arib-std-b67");
    assertThat(result.errors).as("decoding errors").isEmpty();

    // The last frames may have been dropped, and then the one before them stands for longer.
    double stepSeconds = result.spanSeconds() / Math.max(1, result.seconds.size() - 1);
    assertThat(result.spanSeconds())
        .as("duration")
        .isBetween(spanSeconds() - stepSeconds - 0.01, spanSeconds() + 0.01);
    assertThat(result.seconds.size()).as("frames").isLessThanOrEqualTo(seconds.size());
    assertThat(result.shape).as("displayed shape").isCloseTo(shape, withinPercentage(1));
    assertColoursKeptBy(result);
    if (hasSound()) {
      assertThat(result.sound).as("sound").isNotEmpty();
      assertThat(soundLagMs(result)).as("audio offset").isBetween(-25.0, 25.0);
    }
  }

  private double spanSeconds() {
    return seconds.get(seconds.size() - 1) - seconds.get(0);
  }

  /** Each of the result's frames against the frame that is shown at its time here. */
  private void assertColoursKeptBy(Playback result) {
    double distance = 0;
    double[] cast = new double[3];
    double count = THUMBNAIL_BYTES * result.seconds.size();
    int ours = 0;
    for (int theirs = 0; theirs < result.seconds.size(); theirs++) {
      double at = result.seconds.get(theirs) - result.seconds.get(0) + seconds.get(0);
      while (ours + 1 < seconds.size() && seconds.get(ours + 1) < at + 0.002) {
        ours++;
      }
      for (int index = 0; index < THUMBNAIL_BYTES; index++) {
        int difference =
            (result.thumbnails[theirs * THUMBNAIL_BYTES + index] & 0xff)
                - (thumbnails[ours * THUMBNAIL_BYTES + index] & 0xff);
        distance += Math.abs(difference) / count;
        cast[index % 3] += 3 * difference / count;
      }
    }
    assertThat(distance).as("mean distance in R, G and B").isLessThan(5);
    assertThat(cast).as("cast in R, G and B").containsExactly(new double[3], within(3.0));
  }

  /**
   * How much later the result's sound is against its picture. Silence has only its start to go by.
   */
  private double soundLagMs(Playback result) {
    double[] ours = loudness();
    double[] theirs = result.loudness();
    if (Arrays.stream(ours).max().orElse(0) < 20) {
      return 1000 * (result.soundStartSeconds() - soundStartSeconds());
    }
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int lag = -MOST_LAG_MS; lag <= MOST_LAG_MS; lag++) {
      double error = 0;
      for (int at = MOST_LAG_MS; at < Math.min(ours.length, theirs.length) - MOST_LAG_MS; at++) {
        error += Math.abs(ours[at] - theirs[at + lag]);
      }
      best = error < least ? lag : best;
      least = Math.min(least, error);
    }
    return best;
  }

  private double soundStartSeconds() {
    return Witness.stream(file, "a:0").path("start_time").asDouble() - seconds.get(0);
  }

  /**
   * For each millisecond from a little before the first picture, as a share of 1,000 for the
   * loudest.
   */
  private double[] loudness() {
    double[] loudness = new double[sound.length / SAMPLES_PER_MS];
    int window = 10 * SAMPLES_PER_MS;
    for (int ms = 0; ms * SAMPLES_PER_MS + window < sound.length; ms++) {
      for (int at = 0; at < window; at++) {
        loudness[ms] += Math.abs(sound[ms * SAMPLES_PER_MS + at]) / (double) window;
      }
    }
    double loudest = Arrays.stream(loudness).max().orElse(0);
    return Arrays.stream(loudness)
        .map(value -> loudest < 10 ? 0 : 1000 * value / loudest)
        .toArray();
  }
}
