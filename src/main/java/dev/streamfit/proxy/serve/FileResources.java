package dev.streamfit.proxy.serve;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.manifest.FileManifests;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.PlainFile;

/** Serves the manifests of a plain file, and what their links ask for. */
record FileResources(SegmentService segments) {
  void serveManifest(RequestContext context) {
    if (context.request().extension().equals("mpd")) {
      new FileManifests(context, PlainFile.open(context, false)).serveMpd();
    } else {
      new FileManifests(context, PlainFile.open(context, true)).serveMaster();
    }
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
      case PLAYLIST -> new FileManifests(context, file).serveMediaPlaylist(rendition);
      case VIDEO_INIT -> {
        CodecConfig config = request.get(ResourceKind.CONFIG, rendition.codec()::parseConfig);
        context.sendGenerated(head, MediaTypes.MP4, header, file.init(0, rendition, config));
      }
      case AUDIO_INIT -> {
        byte[] body = FileSegmentSource.audio(file, rendition).init();
        context.sendGenerated(
            head, MediaTypes.MP4, AdaptationHeader.audio(rendition.audioKbps()), body);
      }
      default -> segments.serve(new FileSegmentSource(context, file, kind, rendition));
    }
  }
}
