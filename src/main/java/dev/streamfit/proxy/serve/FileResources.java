package dev.streamfit.proxy.serve;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.manifest.FileManifests;
import dev.streamfit.proxy.manifest.FilePlaylists;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.PlainFile;

/** Serves the manifests of a plain file, and what their links ask for. */
record FileResources(SegmentService segments) {
  void serveManifest(RequestContext context) {
    boolean dash = context.request().extension().equals("mpd");
    PlainFile file = PlainFile.open(context, !dash && context.node().config.tsSegments);
    FileManifests manifests =
        new FileManifests(context, file, (cut, first) -> makeAhead(context.with(first), cut));
    if (dash) {
      manifests.serveMpd();
    } else {
      manifests.serveMaster();
    }
  }

  private void makeAhead(RequestContext first, PlainFile file) {
    Request request = first.request();
    segments.startPrefetch(
        new FileSegmentSource(
            first,
            file,
            ResourceKind.of(request),
            request.get(ResourceKind.RENDITION, Rendition::parse)),
        request);
  }

  void serve(RequestContext context, ResourceKind kind) {
    if (kind == ResourceKind.TEXT_PLAYLIST || kind == ResourceKind.TEXT) {
      SubtitleService.serve(context, kind);
      return;
    }
    Request request = context.request();
    Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
    String header = AdaptationHeader.of(rendition);
    PlainFile file =
        PlainFile.open(context, kind == ResourceKind.PLAYLIST || kind == ResourceKind.TS);
    FetchedResource head = file.origin().head();
    switch (kind) {
      case PLAYLIST, VIDEO_PLAYLIST -> new FilePlaylists(context, file).serveVideo(rendition);
      case AUDIO_PLAYLIST ->
          new FilePlaylists(context, file).serveAudio(file.audio(request, rendition));
      case VIDEO_INIT -> {
        CodecConfig config = request.get(ResourceKind.CONFIG, rendition.codec()::parseConfig);
        context.sendGenerated(head, MediaTypes.MP4, header, file.init(0, rendition, config));
      }
      case AUDIO_INIT -> {
        byte[] body = file.audio(request, rendition).init();
        context.sendGenerated(
            head, MediaTypes.MP4, AdaptationHeader.audio(rendition.audioKbps()), body);
      }
      default -> segments.serve(new FileSegmentSource(context, file, kind, rendition));
    }
  }
}
