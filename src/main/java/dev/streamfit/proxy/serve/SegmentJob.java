package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Function;

/**
 * A segment that can be made, for a viewer whom the origin has already admitted.
 *
 * @param key the cache key, equal for equal bodies
 * @param origin lends the reply its cache headers
 * @param next the request that a player makes after this one, if that is known
 * @param maker copies or transcodes the segment, and packs it
 */
record SegmentJob(
    String key,
    boolean storable,
    FetchedResource origin,
    Optional<Request> next,
    Function<JobControl, Body> maker) {
  /**
   * A finished segment.
   *
   * @param fallback whether it stands in for a failed transcode, which the next request tries again
   */
  record Body(ByteBuffer bytes, String contentType, String adaptation, boolean fallback) {
    static Body of(byte[] bytes, boolean mp4, String adaptation) {
      return new Body(
          ByteBuffer.wrap(bytes), mp4 ? MediaTypes.MP4 : MediaTypes.TS, adaptation, false);
    }

    Body asFallback() {
      return new Body(bytes, contentType, adaptation, true);
    }
  }
}
