package dev.streamfit.media.encode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Spells {@link EncoderSettings} as the options of FFmpeg's libx264 wrapper. */
final class X264Options {
  /** With per-macroblock steering, every quantiser is an offset from this one. */
  static final int BASE_QP = 26;

  /** 1 − qcomp, which scales both the macroblock tree and x264's shift from rate factor to QP. */
  private static final double COMPRESSION = 0.5;

  private X264Options() {}

  static Map<String, String> of(EncoderSettings settings) {
    Map<String, String> options = new HashMap<>();
    options.put("preset", settings.preset());
    options.put("forced-idr", "1");
    options.put("a53cc", "0");
    // Frames are numbered, not timed, so that a quantiser means the same at any frame rate.
    List<String> parameters = new ArrayList<>(List.of("force-cfr=1", "stitchable=1"));
    if (settings.headers() == EncoderSettings.Headers.BOTH) {
      parameters.add("repeat-headers=1");
    }
    if (settings.steering() instanceof EncoderSettings.LookAhead ahead) {
      options.put("crf", "23");
      parameters.add(
          "keyint=infinite:scenecut=0:sync-lookahead=0:mbtree=1:aq-mode=1:ipratio=1:b-adapt=0:b-pyramid=normal");
      parameters.add(
          "qcomp="
              + (1 - COMPRESSION)
              + ":rc-lookahead="
              + ahead.frames()
              + ":bframes="
              + (ahead.groupFrames() - 1));
    } else if (settings.steering() instanceof EncoderSettings.PerMacroblock each) {
      options.put("crf", Integer.toString(BASE_QP));
      options.put("tune", "zerolatency");
      // Quantiser offsets need adaptive quantisation switched on, however weakly.
      parameters.add(
          "qcomp=1:ipratio=1:aq-mode=1:aq-strength=0.0001:scenecut=0:intra-refresh=1:keyint="
              + each.refreshFrames());
    } else if (settings.steering() instanceof EncoderSettings.Baseline baseline) {
      options.put("b", Long.toString(baseline.bitsPerSecond()));
      options.put("maxrate", Long.toString(baseline.maxBitsPerSecond()));
      options.put("bufsize", Long.toString(baseline.bufferBits()));
      if (baseline.lowLatency()) {
        options.put("tune", "zerolatency");
      }
    }
    if (!settings.parameters().isEmpty()) {
      parameters.add(settings.parameters());
    }
    options.put("x264-params", String.join(":", parameters));
    return options;
  }

  /** The rate factor at which x264, with its macroblock tree on, gives a P frame this QP. */
  static double rateFactorFor(double qp, double fps) {
    double frameRateShift =
        6 * COMPRESSION * Math.log(Math.max(1, Math.min(100, fps)) / 25) / Math.log(2);
    return Math.max(1, Math.min(51, qp - 13.5 * COMPRESSION - frameRateShift));
  }
}
