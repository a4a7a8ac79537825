package dev.streamfit.proxy.http;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.PassThroughReason;
import java.util.Optional;

/** Ends an attempt to adapt. The viewer gets the origin's own response, and the reason. */
public final class CannotAdapt extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final PassThroughReason reason;

  public CannotAdapt(PassThroughReason reason) {
    this(reason, reason.explanation());
  }

  public CannotAdapt(PassThroughReason reason, String detail) {
    super(detail, null, false, false);
    this.reason = reason;
  }

  /** Ends the attempt if there is a reason to pass through. */
  public static void throwIfPresent(Optional<PassThroughReason> reason) {
    if (reason.isPresent()) {
      throw new CannotAdapt(reason.get());
    }
  }

  /** Turns any failure into a reason to pass through. */
  public static CannotAdapt from(RuntimeException failure) {
    if (failure instanceof CannotAdapt pass) {
      return pass;
    }
    if (failure instanceof StreamfitException known && known.kind() == Kind.UNSUPPORTED) {
      boolean drm = known.getMessage().contains("DRM");
      return new CannotAdapt(
          drm ? PassThroughReason.DRM : PassThroughReason.UNSUPPORTED, known.getMessage());
    }
    HttpFailure http = HttpFailure.of(failure);
    return new CannotAdapt(
        http.status() == 503 ? PassThroughReason.BUSY : PassThroughReason.FAILED,
        String.valueOf(http.getMessage()));
  }

  public PassThroughReason reason() {
    return reason;
  }

  public String header() {
    return AdaptationHeader.passThrough(reason, String.valueOf(getMessage()));
  }
}
