package dev.streamfit.codec;

import java.util.List;

/**
 * One compressed frame of video or audio.
 *
 * @param timeUs the presentation time
 * @param decodeUs the decoding time
 * @param durationUs 0 where the container does not state it
 * @param key whether a decoder can start here
 */
@SuppressWarnings("ArrayRecordComponent") // Frames are passed along, and never compared.
public record CodedFrame(long timeUs, long decodeUs, long durationUs, boolean key, byte[] data) {
  public CodedFrame withData(byte[] newData) {
    return new CodedFrame(timeUs, decodeUs, durationUs, key, newData);
  }

  public CodedFrame withDuration(long newDurationUs) {
    return new CodedFrame(timeUs, decodeUs, newDurationUs, key, data);
  }

  public CodedFrame withTimes(long newTimeUs, long newDecodeUs) {
    return new CodedFrame(newTimeUs, newDecodeUs, durationUs, key, data);
  }

  public CodedFrame shifted(long byUs) {
    return withTimes(timeUs + byUs, decodeUs + byUs);
  }

  public static long totalBytes(List<CodedFrame> frames) {
    return frames.stream().mapToLong(frame -> frame.data.length).sum();
  }

  /** The presentation times, in rising order. */
  public static long[] sortedTimesUs(List<CodedFrame> frames) {
    return frames.stream().mapToLong(CodedFrame::timeUs).sorted().toArray();
  }
}
