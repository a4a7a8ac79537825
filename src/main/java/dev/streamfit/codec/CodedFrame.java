package dev.streamfit.codec;

import java.nio.ByteBuffer;

/** One compressed frame of video or sound, as its container stores it. */
public record CodedFrame(long timeUs, long durationUs, boolean key, ByteBuffer data) {}
