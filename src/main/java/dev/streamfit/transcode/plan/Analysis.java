package dev.streamfit.transcode.plan;

import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What was measured in a source, and what was chosen for it.
 *
 * @param durationUs 0 if it is not known
 * @param sourceRate the source's video rate; null if it is not known
 * @param videoRate the mean rate that the target leaves for the video
 * @param fits whether the source's video meets the target as it is, and can be copied
 * @param leftOut a sentence for each track or label that the output will lack
 * @param faults a sentence for each fault in the source that has shown so far
 */
public record Analysis(
    Size size,
    double fps,
    long durationUs,
    @Nullable BitRate sourceRate,
    String profile,
    double sa,
    double ta,
    BitRate videoRate,
    List<Choice> candidates,
    Choice chosen,
    boolean fits,
    List<String> leftOut,
    List<String> faults) {}
