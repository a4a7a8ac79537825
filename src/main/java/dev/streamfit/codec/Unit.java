package dev.streamfit.codec;

import java.util.List;

/** One coded frame of video or sound, with its times in microseconds. */
public final class Unit {
  public final long timeUs;
  public final long decodeUs;
  public final long durationUs;
  public final boolean key;
  public final byte[] data;

  public Unit(long timeUs, long decodeUs, long durationUs, boolean key, byte[] data) {
    this.timeUs = timeUs;
    this.decodeUs = decodeUs;
    this.durationUs = durationUs;
    this.key = key;
    this.data = data;
  }

  public static Unit of(CodedFrame frame) {
    return new Unit(
        frame.timeUs(), frame.timeUs(), frame.durationUs(), frame.key(), frame.data().array());
  }

  public Unit lasting(long otherDurationUs) {
    return new Unit(timeUs, decodeUs, otherDurationUs, key, data);
  }

  public Unit with(byte[] otherData) {
    return new Unit(timeUs, decodeUs, durationUs, key, otherData);
  }

  public Unit at(long otherTimeUs, long otherDecodeUs) {
    return new Unit(otherTimeUs, otherDecodeUs, durationUs, key, data);
  }

  public Unit shifted(long byUs) {
    return at(timeUs + byUs, decodeUs + byUs);
  }

  public static long totalBytes(List<Unit> units) {
    return units.stream().mapToLong(unit -> unit.data.length).sum();
  }

  /** When each is shown, in that order. */
  public static long[] sortedTimesUs(List<Unit> units) {
    return units.stream().mapToLong(unit -> unit.timeUs).sorted().toArray();
  }
}
