package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.PlainFile;

/** Writes the media playlists of one plain file. */
public record FilePlaylists(RequestContext context, PlainFile file) {
  /** The video in CMAF, or with the main audio in MPEG-TS. */
  public void serveVideo(Rendition rendition) {
    FileLinks links = new FileLinks(context, file);
    int kbps = context.request().topKbps();
    VodPresentation segments = file.table().presentation();
    CodecConfig config =
        file.transportStream()
            ? null
            : context.request().get(ResourceKind.CONFIG, rendition.codec()::parseConfig);
    String text =
        config == null
            ? MediaPlaylist.write(
                segments, links.transportStreams(links.video(ResourceKind.TS, rendition, kbps)))
            : MediaPlaylist.write(
                segments,
                links.videoInit(rendition, config),
                links.fragments(links.video(ResourceKind.VIDEO, rendition, kbps)));
    Bandwidth bandwidth =
        file.segmented()
            .bandwidth(
                file.table(),
                file.transportStream(),
                rendition.audioKbps(),
                kbps == 0 ? Double.POSITIVE_INFINITY : kbps - rendition.reservedKbps());
    OfferedRendition offered =
        OfferedRendition.added(
            bandwidth.peakBitsPerSecond(),
            () -> file,
            kbps == 0 ? Request.MAX_KBPS : kbps,
            rendition,
            config);
    send(
        new HlsPlaylist(context.request().name(), "", text),
        AdaptedPlaylist.single(AdaptationHeader.of(rendition), offered));
  }

  public void serveAudio(AudioRendition audio) {
    FileLinks links = new FileLinks(context, file);
    String text =
        MediaPlaylist.write(
            file.table().presentation(),
            links.audioInit(audio),
            links.fragments(links.audio(ResourceKind.AUDIO, audio)));
    context.sendGenerated(
        file.origin().head(),
        MediaTypes.HLS,
        AdaptationHeader.audio(audio.encodedKbps()),
        text.getBytes(UTF_8));
  }

  void send(HlsPlaylist playlist, AdaptedPlaylist adapted) {
    byte[] body = QualityReporter.playlistOrSideFile(context, adapted, playlist).getBytes(UTF_8);
    context.sendGenerated(
        file.origin().head(),
        QualityReporter.contentType(context.request()),
        adapted.header(),
        body);
  }
}
