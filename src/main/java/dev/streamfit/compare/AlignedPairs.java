package dev.streamfit.compare;

import dev.streamfit.compare.align.Aligner;
import dev.streamfit.compare.align.FramePairing;
import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.io.Source;

/** Goes through the pairs of frames that an alignment found. */
public record AlignedPairs(Source reference, Source distorted, Aligner.Outcome outcome) {
  /** Sees one pair, counted from 0. */
  public interface Visitor {
    void visit(int pair, FrameFeed.TimedPicture reference, FrameFeed.TimedPicture distorted);
  }

  public void forEach(FrameFeed.Content extra, Visitor visitor) {
    FramePairing pairing = outcome.pairing();
    try (FrameFeed references = new FrameFeed(reference);
        FrameFeed shots = new FrameFeed(distorted)) {
      references.start(references.info().size(), PictureCorrection.NONE, FrameFeed.Content.NOTHING);
      shots.start(references.info().size(), outcome.correction(), extra);
      for (int skipped = 0; skipped < pairing.firstReferenceFrame; skipped++) {
        references.nextExpected();
      }
      FrameFeed.TimedPicture shown = shots.nextExpected();
      int taken = 0;
      for (int pair = 0; pair < pairing.distortedFrames.length; pair++) {
        for (; taken < pairing.distortedFrames[pair]; taken++) {
          shown = shots.nextExpected();
        }
        visitor.visit(pair, references.nextExpected(), shown);
      }
    }
  }
}
