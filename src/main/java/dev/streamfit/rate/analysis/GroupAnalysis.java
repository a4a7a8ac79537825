package dev.streamfit.rate.analysis;

/**
 * What stage one found in a group: an anchor frame and the B frames that are shown before it.
 *
 * @param anchor the anchor as a P frame; as an I frame if it has no predecessor
 * @param bFrame one B frame
 * @param asIntra the anchor as an I frame, with the same QP offsets
 * @param propagation the share of the anchor that is predicted from the previous anchor
 * @param propagationQpOffset the mean macroblock-tree offset that the anchor's curves assume
 */
public record GroupAnalysis(
    RhoCurve anchor,
    RhoCurve bFrame,
    RhoCurve asIntra,
    double propagation,
    double propagationQpOffset) {}
