package dev.streamfit.transcode.settings;

/** Goes. */
public record Delivery(long startUs, long endUs, boolean sourceClock, boolean videoOnly) {}
