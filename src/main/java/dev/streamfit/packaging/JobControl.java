package dev.streamfit.packaging;

import java.util.function.BooleanSupplier;

/**
 * How a piece of work is to go.
 *
 * @param hurried whether speed matters more than quality
 * @param cancelled true once nobody wants the result
 */
public record JobControl(boolean hurried, BooleanSupplier cancelled) {}
