package dev.streamfit.compare.align;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.metric.Thumbnail;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AlignerTest {
  private static final long FRAME_US = 40_000;
  private static final int FRAMES = 100;

  /** Each picture number gives a thumbnail of its own noise. */
  private static ThumbnailStore video(IntStream pictures) {
    ThumbnailStore store = new ThumbnailStore();
    for (int picture : pictures.toArray()) {
      SplittableRandom random = new SplittableRandom(picture);
      short[] cells = new short[Thumbnail.CELLS];
      for (int cell = 0; cell < cells.length; cell++) {
        cells[cell] = (short) (Thumbnail.STEPS_PER_LEVEL * random.nextInt(16, 236));
      }
      store.add(cells, store.count() * FRAME_US, FRAME_US);
    }
    return store;
  }

  private static Aligner.Outcome align(IntStream pictures) {
    try (ThumbnailStore reference = video(IntStream.range(0, FRAMES));
        ThumbnailStore distorted = video(pictures)) {
      return Aligner.align(reference, distorted, FRAME_US);
    }
  }

  @Property(seed = "1", tries = 20)
  void align_lateStartAndACut_findsBoth(
      @ForAll @IntRange(max = 10) int late, @ForAll @IntRange(min = 1, max = 15) int cut) {
    FramePairing pairing =
        align(IntStream.concat(IntStream.range(late, 65), IntStream.range(65 + cut, FRAMES)))
            .pairing();

    assertThat(pairing.firstReferenceFrame).isEqualTo(late);
    assertThat(pairing.distortedFrames).hasSize(FRAMES - late);
    assertThat(pairing.dropped.cardinality()).isEqualTo(cut);
  }

  @Test
  void align_freeze_marksItsFramesAndDropsNone() {
    FramePairing pairing =
        align(IntStream.range(0, FRAMES).map(frame -> frame > 60 && frame <= 70 ? 60 : frame))
            .pairing();

    assertThat(pairing.frozen.cardinality()).isEqualTo(10);
    assertThat(pairing.dropped.isEmpty()).isTrue();
  }

  @Test
  void align_otherPictures_isUnrelated() {
    assertThat(align(IntStream.range(FRAMES, 2 * FRAMES)).unrelated()).isTrue();
  }
}
