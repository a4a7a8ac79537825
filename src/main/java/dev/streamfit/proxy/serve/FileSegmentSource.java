package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.adapt.SegmentTranscoder;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.picture.Times;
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
import java.util.Optional;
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

  static AudioRendition audio(PlainFile file, Rendition rendition) {
    return file.segmented()
        .audio(rendition.audioKbps())
        .orElseThrow(() -> new HttpFailure(404, file.origin().name() + ": has no sound"));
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
    return Times.seconds(file.segmented().presentation().durationUs(index(context.request())));
  }

  @Override
  IntToDoubleFunction qualityCurve() {
    QualityForecast forecast = file.cachedForecast(context, index(context.request()));
    return kbps -> forecast.quality(rendition, kbps);
  }

  @Override
  SegmentJob fetch(Request request) {
    int index = index(request);
    FileSegment segment = file.segment(index);
    boolean transcodes =
        kind != ResourceKind.AUDIO
            && (request.has(AutoRates.CHOSEN)
                ? !VariableRatePlanner.canPassThrough(segment, rendition, request.kbps())
                : rendition.treatment() != Rendition.Treatment.COPY);
    boolean resize = transcodes && mayResize(request, file.transportStream());
    int kbps = transcodes ? request.get(Request.KBPS, Request::parseKbps) : 0;
    boolean mp4 = !file.transportStream();
    OriginFile origin = file.origin();
    Function<JobControl, Body> maker =
        control -> {
          if (kind == ResourceKind.AUDIO) {
            byte[] fragment = audio(file, rendition).fragment(origin, file.segmented(), index);
            return Body.of(fragment, mp4, AdaptationHeader.audio(rendition.audioKbps()));
          }
          if (!transcodes) {
            return Body.of(segment.copy(rendition), mp4, AdaptationHeader.of(rendition));
          }
          SegmentTranscoder.Transcoded done =
              transcode(request.name(), segment, rendition, resize, kbps, control);
          return Body.of(done.body().array(), mp4, AdaptationHeader.of(done.choice(), kbps));
        };
    String key =
        Digests.ofParts(
            context.engine().version(), origin.identity(), kind, rendition, kbps, index, resize);
    String nextPath = request.parentPath() + "/" + (index + 1) + "." + request.extension();
    Request next = new Request(nextPath, request.originQuery(), request.parameters());
    return new SegmentJob(key, origin.isStorable(), origin.head(), Optional.of(next), maker);
  }
}
