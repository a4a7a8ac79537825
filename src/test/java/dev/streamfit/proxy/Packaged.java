package dev.streamfit.proxy;

import java.util.List;

/** Ladders as ffmpeg packages them, with a wide gap below the best rendition. */
public final class Packaged {
  /** Lets a page of another server play from an nginx. */
  public static final String CORS = "add_header Access-Control-Allow-Origin * always;";

  /** The entry points of the streams from other packagers that have a master or an MPD. */
  public static final List<String> SHARED =
      List.of(
          "/hls-ts-byterange/master.m3u8",
          "/hls-ts-webvtt-discontinuity/index.m3u8",
          "/cmaf-hls-dash-separate-audio/playlist.m3u8",
          "/cmaf-hls-dash-separate-audio/manifest.mpd",
          "/dash-segmentbase/dash.mpd",
          "/dash-template-number/manifest.mpd");

  public static final List<String> KINDS =
      List.of("ts", "ts-one-size", "fmp4", "dash", "dash-alone", "dash-list", "dash-vp9");

  private static final String CODING =
      "-c:a copy -c:v libx264 -preset superfast -g 60 -sc_threshold 0";
  private static final String HLS =
      "-f hls -hls_time 2 -hls_playlist_type vod -master_pl_name master.m3u8 -var_stream_map";
  private static final String DASH = "-f dash -seg_duration 2 -adaptation_sets";

  private Packaged() {}

  /**
   * The target of a master or an MPD in the fixtures' folder. A master states codecs only if ffmpeg
   * has just encoded its video.
   */
  public static String byFfmpeg(String kind) {
    String input = "-i @" + ladder() + " -c copy ";
    String encoding =
        "-i @"
            + Fixtures.base()
            + " -map 0:v -map 0:v "
            + CODING
            + " -s:v:0 640x360 -b:v:0 1200k -b:v:1 200k ";
    return switch (kind) {
      case "ts" -> master(kind, encoding + "-map 0:a -map 0:a " + HLS + " v:0,a:0\tv:1,a:1");
      case "ts-one-size" ->
          master(kind, input + "-map 0:1 -map 0:3 -map 0:0 -map 0:3 " + HLS + " v:0,a:0\tv:1,a:1");
      case "fmp4" ->
          master(
              kind,
              encoding
                  + "-map 0:a -hls_segment_type fmp4 "
                  + HLS
                  + " v:0,agroup:a\tv:1,agroup:a\ta:0,agroup:a");
      case "dash" -> mpd(kind, input + "-map 0 " + DASH + " id=0,streams=v\tid=1,streams=a");
      case "dash-alone" -> mpd(kind, input + "-map 0:0 " + DASH + " id=0,streams=v");
      case "dash-list" ->
          mpd(kind, input + "-map 0:0 -map 0:2 -single_file 1 " + DASH + " id=0,streams=v");
      default ->
          mpd(
              kind,
              "-i @"
                  + Fixtures.base()
                  + " -map 0:v -map 0:v -c:v libvpx-vp9 -deadline realtime -cpu-used 8 -g 60 -keyint_min 60 -b:v:0 600k -b:v:1 150k "
                  + DASH
                  + " id=0,streams=v");
    };
  }

  /**
   * Twelve seconds at 1200 and 250 kbit/s in 640×360, and at 200 kbit/s in 320×180, then the sound.
   */
  private static String ladder() {
    return Fixtures.fromBase(
        "ladder.mp4",
        "-map 0:v -map 0:v -map 0:v -map 0:a "
            + CODING
            + " -s:v:0 640x360 -b:v:0 1200k -s:v:1 640x360 -b:v:1 250k -b:v:2 200k");
  }

  private static String master(String kind, String arguments) {
    return Fixtures.make("packaged-" + kind + "/%v.m3u8", arguments).replace("%v", "master");
  }

  private static String mpd(String kind, String arguments) {
    return Fixtures.make("packaged-" + kind + "/index.mpd", arguments);
  }
}
