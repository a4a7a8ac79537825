package dev.streamfit.study.calibration;

import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Content;
import java.nio.file.Path;

/**
 * The part of a clip that is encoded and scored.
 *
 * @param fingerprint changes whenever the clip's file, or the part taken from it, does
 */
public record ReferenceClip(
    String name, Path reference, String fingerprint, Size size, double fps, Content content) {}
