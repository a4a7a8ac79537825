package dev.streamfit.packaging;

import java.util.function.BooleanSupplier;

/**
 * How a transcode job is steered from outside.
 *
 * @param hurried whether speed matters more than quality
 * @param cancelled true once nobody wants the result
 */
public record JobControl(boolean hurried, BooleanSupplier cancelled) {}
