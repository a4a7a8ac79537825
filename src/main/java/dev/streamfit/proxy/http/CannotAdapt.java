package dev.streamfit.proxy.http;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.PassThroughReason;
import java.util.Optional;

/** Ends an attempt to adapt: the viewer gets the origin's own answer, and the reason. */
public final class CannotAdapt extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final PassThroughReason obstacle;

  public CannotAdapt(PassThroughReason obstacle) {
    this(obstacle, obstacle.explanation());
  }

  public CannotAdapt(PassThroughReason obstacle, String detail) {
    super(detail, null, false, false);
    this.obstacle = obstacle;
  }

  /** Ends the attempt if there is an obstacle. */
  public static void throwIfPresent(Optional<PassThroughReason> obstacle) {
    if (obstacle.isPresent()) {
      throw new CannotAdapt(obstacle.get());
    }
  }

  /** The reason that a failure gives for leaving something as it is. */
  public static CannotAdapt from(RuntimeException failure) {
    if (failure instanceof CannotAdapt pass) {
      return pass;
    }
    if (failure instanceof StreamfitException known && known.kind() == Kind.UNSUPPORTED) {
      return new CannotAdapt(
          known.getMessage().contains("DRM")
              ? PassThroughReason.DRM
              : PassThroughReason.UNSUPPORTED,
          known.getMessage());
    }
    HttpFailure http = HttpFailure.of(failure);
    return new CannotAdapt(
        http.status() == 503 ? PassThroughReason.BUSY : PassThroughReason.FAILED,
        String.valueOf(http.getMessage()));
  }

  public PassThroughReason obstacle() {
    return obstacle;
  }

  public String header() {
    return AdaptationHeader.passThrough(obstacle, String.valueOf(getMessage()));
  }
}
