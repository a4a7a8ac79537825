package dev.streamfit.rate.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.rate.x264.MacroblockTree;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JoinOffsetsTest {
  @Test
  void anAnchor_getsAFinerQuantiser_theFewerGroupsFollowItAndTheMoreTheyWouldCopy() {
    assertThat(
            IntStream.of(0, 2, 5).mapToDouble(later -> JoinOffsets.beforeEnd(later, 0.9)).boxed())
        .isSorted()
        .doesNotHaveDuplicates()
        .allMatch(offset -> offset < 0);
    assertThat(JoinOffsets.beforeEnd(0, 0.9)).isLessThan(JoinOffsets.beforeEnd(0, 0.3));
    assertThat(JoinOffsets.beforeEnd(MacroblockTree.LOOK_AHEAD_GROUPS, 0.9)).isZero();
  }
}
