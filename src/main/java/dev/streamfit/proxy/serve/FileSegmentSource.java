package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.adapt.SegmentTranscoder;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.serve.SegmentJob.Body;
import dev.streamfit.proxy.source.PlainFile;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A segment that is cut from a plain file. */
final class FileSegmentSource extends SegmentSource {
  private static final Pattern SEGMENT = Pattern.compile(".*/(\\d{1,9})\\.(ts|m4s)");

  private final PlainFile file;
  private final ResourceKind kind;
  private final Rendition rendition;

  FileSegmentSource(
      RequestContext context, PlainFile file, ResourceKind kind, Rendition rendition) {
    super(context);
    this.file = file;
    this.kind = kind;
    this.rendition = rendition;
  }

  private int index(Request request) {
    Matcher name = SEGMENT.matcher(request.path());
    if (!name.matches() || Integer.parseInt(name.group(1)) >= file.count()) {
      throw new HttpFailure(404, request.name() + ": no such segment");
    }
    return Integer.parseInt(name.group(1));
  }

  @Override
  double durationSeconds() {
    return file.table().seconds(index(context.request()));
  }

  @Override
  IntToDoubleFunction qualityCurve() {
    QualityForecast forecast = file.estimates(context).apply(index(context.request()));
    return kbps -> forecast.quality(rendition, kbps);
  }

  @Override
  boolean isLight(Request request) {
    return !transcodes(request);
  }

  private boolean transcodes(Request request) {
    return kind != ResourceKind.AUDIO
        && (request.has(AutoRates.CHOSEN)
            ? !VariableRatePlanner.canPassThrough(
                file.segment(index(request)), rendition, request.kbps())
            : rendition.treatment() != Rendition.Treatment.COPY);
  }

  @Override
  SegmentJob fetch(Request request) {
    int index = index(request);
    boolean transcodes = transcodes(request);
    boolean resize = transcodes && mayResize(request, file.transportStream());
    int kbps = transcodes ? request.get(Request.KBPS, Request::parseKbps) : 0;
    boolean mp4 = !file.transportStream();
    OriginFile origin = file.origin();
    Function<JobControl, Body> maker =
        control -> {
          if (kind == ResourceKind.AUDIO) {
            byte[] fragment =
                file.audio(request, rendition).fragment(file.source(), file.table(), index);
            return Body.of(fragment, mp4, AdaptationHeader.audio(rendition.audioKbps()));
          }
          FileSegment segment = file.segment(index, control);
          Optional<byte[]> copy = transcodes ? Optional.empty() : segment.copy(rendition);
          if (copy.isPresent()) {
            return Body.of(copy.get(), mp4, AdaptationHeader.of(rendition));
          }
          // Where a decoder cannot start with the source's video, it is encoded at its own rate.
          int ownKbps =
              transcodes ? kbps : (int) Math.ceil(segment.sourceKbps()) + rendition.reservedKbps();
          SegmentTranscoder.Transcoded done =
              transcode(request.name(), segment, rendition, resize, ownKbps, control);
          return Body.of(done.body().array(), mp4, AdaptationHeader.of(done.choice(), ownKbps));
        };
    String key =
        Digests.ofParts(
            context.engine().version(), origin.identity(), kind, rendition, kbps, index, resize);
    // A URL that names no cut, track or subtitles has the key that caches already hold.
    Map<String, String> named = file.addFormatTo(new TreeMap<>());
    request
        .find(PlainFile.TRACK, Integer::parseInt)
        .ifPresent(track -> named.put(PlainFile.TRACK, track.toString()));
    key = named.isEmpty() ? key : Digests.ofParts(key, named);
    String nextPath = request.parentPath() + "/" + (index + 1) + "." + request.extension();
    Request next = new Request(nextPath, request.originQuery(), request.parameters());
    return new SegmentJob(key, origin.isStorable(), origin.head(), Optional.of(next), maker);
  }
}
