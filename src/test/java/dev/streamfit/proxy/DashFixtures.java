package dev.streamfit.proxy;

/** Four seconds of the base as DASH, in other codecs and containers than H.264 in MP4. */
final class DashFixtures {
  private static final String VP9 =
      "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -g 60 -keyint_min 60 -b:v 400k";
  private static final String HEVC =
      "-c:v libx265 -preset ultrafast -tag:v hvc1 -b:v 400k -x265-params keyint=60:scenecut=0:open-gop=0:log-level=none";
  private static final String AV1 =
      "-c:v libaom-av1 -usage realtime -cpu-used 8 -g 60 -keyint_min 60 -b:v 400k";
  private static final String DASH = " -f dash -seg_duration 2 -dash_segment_type ";

  private DashFixtures() {}

  static String inCodec(String kind) {
    String folder = "codec-" + kind + "/";
    if (kind.equals("webm-cues")) {
      String file = Fixtures.fromBase(folder + "all.webm", "-t 4 -an " + VP9 + " -dash 1");
      return Fixtures.make(
          folder + "index.mpd",
          "-f webm_dash_manifest -i @"
              + file
              + " -c copy -map 0 -f webm_dash_manifest -adaptation_sets id=0,streams=0");
    }
    String arguments =
        switch (kind) {
          case "hevc" -> HEVC + DASH + "mp4";
          case "av1" -> AV1 + DASH + "mp4";
          case "vp9" -> VP9 + DASH + "mp4";
          case "webm" -> VP9 + DASH + "webm";
          default -> VP9 + DASH + "webm -use_template 0";
        };
    return Fixtures.fromBase(folder + "index.mpd", "-t 4 -an " + arguments);
  }

  /** In H.264, so that nothing but its range keeps ours out of its set. */
  static String hdr() {
    return Fixtures.fromBase(
        "hdr/index.mpd",
        "-t 4 -an -c:v libx264 -preset ultrafast -g 60 -b:v 400k -pix_fmt yuv420p10le -color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc"
            + DASH
            + "mp4");
  }
}
