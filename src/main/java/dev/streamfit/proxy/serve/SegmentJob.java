package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Function;

/**
 * A body that can be made, for a viewer whom the origin has already admitted.
 *
 * @param key equal for equal bodies
 * @param source lends the answer its rules for caches
 * @param next the request that a player makes after this one, if that is known
 */
record SegmentJob(
    String key,
    boolean storable,
    FetchedResource source,
    Function<JobControl, Body> maker,
    Optional<Request> next) {
  /**
   * A finished body.
   *
   * @param worthKeeping false for a stand-in, so that the next request tries again
   */
  record Body(ByteBuffer body, String contentType, String adaptation, boolean worthKeeping) {
    static Body of(byte[] body, String contentType, String adaptation) {
      return new Body(ByteBuffer.wrap(body), contentType, adaptation, true);
    }
  }
}
