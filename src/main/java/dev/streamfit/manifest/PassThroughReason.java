package dev.streamfit.manifest;

import java.util.Locale;

/** Why a stream passes through unadapted. */
public enum PassThroughReason {
  FITS("it already fits"),
  DRM("it is protected by DRM"),
  LOW_LATENCY("it has low-latency parts"),
  TRICK_PLAY("it is for trick play"),
  FOREIGN("its media is not on a configured origin or a linked host"),
  ENDLESS("it states no length, and did not end within 5 s or 1 GB"),
  NO_TRANSFORM("it is marked no-transform, and no rate was asked for"),
  UNSUPPORTED("its format is not one that can be adapted"),
  FAILED("it could not be transcoded"),
  BUSY("every worker is busy"),
  UNSIGNED("the URL is not signed");

  private final String explanation;

  PassThroughReason(String explanation) {
    this.explanation = explanation;
  }

  public String explanation() {
    return explanation;
  }

  /** The name as headers and metrics spell it. */
  public String token() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
