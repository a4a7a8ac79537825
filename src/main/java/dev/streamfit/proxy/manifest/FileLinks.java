package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.source.PlainFile;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * Writes the links in a plain file's manifests. HLS and DASH give a CMAF segment one URL, signature
 * and all, so that caches hold it once.
 */
record FileLinks(RequestContext context, PlainFile file) {
  private static final String NUMBER = "$Number$";

  /** The target of another name inside the same file. */
  String sibling(String name) {
    Request request = context.request();
    return Urls.withParameters(request.parentPath() + "/" + name, request.originQuery());
  }

  /** Under {@code kbps=auto} the rate becomes the rendition's highest step. */
  Map<String, String> video(ResourceKind kind, Rendition rendition, int kbps) {
    return file.addFormatTo(context.keepAuto(kind.parameters(rendition, kbps)));
  }

  Map<String, String> audio(ResourceKind kind, AudioRendition audio) {
    Map<String, String> parameters =
        kind.parameters(file.segmented().copyRendition(audio.encodedKbps()), 0);
    parameters.put(PlainFile.TRACK, Integer.toString(audio.format().index()));
    return kind == ResourceKind.AUDIO_INIT ? parameters : file.addCutTo(parameters);
  }

  String playlist(Map<String, String> parameters) {
    return context.link(sibling("media.m3u8"), parameters);
  }

  String videoInit(Rendition rendition, CodecConfig config) {
    return context.link(sibling("init.mp4"), ResourceKind.VIDEO_INIT.parameters(rendition, config));
  }

  String audioInit(AudioRendition audio) {
    return context.link(sibling("init.mp4"), audio(ResourceKind.AUDIO_INIT, audio));
  }

  String template(Map<String, String> parameters) {
    return context.relativePath(context.signer().template(sibling(NUMBER + ".m4s"), parameters));
  }

  /** The template's links, by their numbers. */
  IntFunction<String> fragments(Map<String, String> parameters) {
    String template = template(parameters);
    int at = template.indexOf(NUMBER + ".m4s");
    return index -> template.substring(0, at) + index + template.substring(at + NUMBER.length());
  }

  IntFunction<String> transportStreams(Map<String, String> parameters) {
    boolean brief = file.count() > ShortLinks.LONG_LIST_SEGMENTS;
    return index ->
        context.relativePath(context.signer().link(sibling(index + ".ts"), parameters, brief));
  }

  /** What a player asks for first, with these parameters. */
  Request firstSegment(Map<String, String> parameters) {
    Request request = context.request();
    return new Request(
        request.parentPath() + (file.transportStream() ? "/0.ts" : "/0.m4s"),
        request.originQuery(),
        parameters);
  }
}
