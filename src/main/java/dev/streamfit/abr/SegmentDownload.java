package dev.streamfit.abr;

/**
 * One segment, as a simulated player got it.
 *
 * @param transferSeconds from the request to the last byte, without any transcoding delay
 * @param bufferSeconds once it had arrived
 * @param stallSeconds how long playback stood still for it
 */
public record SegmentDownload(
    int level,
    double kilobits,
    double durationSeconds,
    double quality,
    double transferSeconds,
    double arrivalSeconds,
    double bufferSeconds,
    double stallSeconds) {
  /** UBW (Othman, Eq. 4.2). */
  double throughputKbps() {
    return kilobits / Math.max(1e-6, transferSeconds);
  }
}
