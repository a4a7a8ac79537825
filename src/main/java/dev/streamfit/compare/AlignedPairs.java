package dev.streamfit.compare;

import dev.streamfit.compare.align.Aligner;
import dev.streamfit.compare.align.FramePairing;
import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.io.Source;
import dev.streamfit.picture.Size;

/** Decodes two videos again, and visits the pairs of frames that their alignment found. */
public record AlignedPairs(Source reference, Source distorted, Aligner.Outcome outcome) {
  /** Sees one pair, counted from 0. */
  public interface Visitor {
    void visit(int pair, TimedPicture reference, TimedPicture distorted);
  }

  public void forEach(FrameFeed.Content content, Visitor visitor) {
    FramePairing pairing = outcome.pairing();
    try (FrameFeed referenceFeed = FrameFeed.open(reference);
        FrameFeed distortedFeed = FrameFeed.open(distorted)) {
      Size size = referenceFeed.info().size();
      referenceFeed.start(size, PictureCorrection.NONE, FrameFeed.Content.LUMA);
      distortedFeed.start(size, outcome.correction(), content);
      for (int skipped = 0; skipped < pairing.firstReferenceFrame; skipped++) {
        referenceFeed.nextExpected();
      }
      TimedPicture shown = distortedFeed.nextExpected();
      int taken = 0;
      for (int pair = 0; pair < pairing.distortedFrames.length; pair++) {
        for (; taken < pairing.distortedFrames[pair]; taken++) {
          shown = distortedFeed.nextExpected();
        }
        visitor.visit(pair, referenceFeed.nextExpected(), shown);
      }
    }
  }
}
