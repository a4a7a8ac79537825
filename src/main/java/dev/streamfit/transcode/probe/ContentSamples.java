package dev.streamfit.transcode.probe;

import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.Content;
import dev.streamfit.rate.model.CostSample;
import java.util.List;

/**
 * The content of a video, and its cost at each QP, from samples across it.
 *
 * @param framesPerKey how many of the source's frames share the cost of one I frame
 */
public record ContentSamples(Content content, List<CostSample> costs, double framesPerKey) {
  /** The rate that a candidate is expected to take at one quantiser. */
  public double bitsPerSecond(Candidate candidate, double qp) {
    double sum = 0;
    for (CostSample cost : costs) {
      sum += cost.frameBits(candidate.scale(), candidate.divisor(), qp) * candidate.fps();
      sum += cost.intraBits(candidate.scale(), qp) * candidate.sourceFps() / framesPerKey;
    }
    return sum / costs.size();
  }
}
